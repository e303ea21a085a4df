/* SPDX-License-Identifier: GPL-2.0 */
/* +CUSD (27.007 7.15), both ways. No I/O. */
#ifndef ATLINED_USSD_PARSE_H
#define ATLINED_USSD_PARSE_H

#include <stdbool.h>

#define USSD_TEXT_SIZE		2048
#define USSD_COMMAND_SIZE	640

enum cusd_status {
	CUSD_DONE,
	CUSD_MORE,
	CUSD_RELEASED,
	CUSD_OTHER_CLIENT,
	CUSD_NOT_SUPPORTED,
	CUSD_TIMEOUT,
};

struct cusd {
	unsigned int status;
	bool hex;			/* the text came as hex */
	char text[USSD_TEXT_SIZE];	/* UTF-8, with no control character but \n */
};

/* @packed says that this modem is known to pass 7-bit text as hex. */
bool parse_cusd(const char *line, bool packed, struct cusd *cusd);
/* The command that sends @text. Returns NULL, or what is wrong with the text. */
const char *cusd_command(const char *text, bool packed, char command[USSD_COMMAND_SIZE]);

#endif
