/* SPDX-License-Identifier: GPL-2.0 */
/* Recognising what we sent when the modem sends it back. Pure. */
#ifndef _ATLINE_ECHO_H
#define _ATLINE_ECHO_H

#include "text.h"

struct atline_echo {
	bool seen;			/* the modem has echoed some of the command */
	struct atline_text due;		/* what of the command may still come */
	struct atline_text payload;	/* as far as it has been sent; the caller's */
	size_t payload_echoed;
	bool payload_over;
	char command[ATLINE_MAX_COMMAND];
};

enum atline_echo_verdict {
	ATLINE_ECHO_NO,
	ATLINE_ECHO_YES,
	ATLINE_ECHO_DAMAGED,	/* probably */
	ATLINE_ECHO_SUFFIX,	/* something else, with the echo run on to it */
};

void atline_echo_begin(struct atline_echo *echo, struct atline_text command);

/*
 * @meaningful: the line is a result or a named answer, so only an exact match
 * makes it an echo. With ATLINE_ECHO_SUFFIX, @line is cut to the rest.
 */
enum atline_echo_verdict atline_echo_match(struct atline_echo *echo, struct atline_text *line,
					   bool meaningful);

/* The answer has begun, so the command's echo is past. With @named, the payload's too. */
void atline_echo_close(struct atline_echo *echo, bool named);

#endif
