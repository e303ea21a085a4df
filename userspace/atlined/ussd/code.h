/* SPDX-License-Identifier: GPL-2.0 */
/* The MMI codes of 22.030: what each asks for, and what its answer says. No I/O. */
#ifndef ATLINED_USSD_CODE_H
#define ATLINED_USSD_CODE_H

#include <stdbool.h>
#include <stddef.h>

#define MMI_FIELD_SIZE 48

enum mmi_kind {
	MMI_NONE,		/* a number to dial */
	MMI_INVALID,		/* @mistake says why, and quotes nothing */
	MMI_USSD,
	MMI_IMEI,
	MMI_CHANGE_PIN,		/* these three have @code and @new_code */
	MMI_CHANGE_PIN2,
	MMI_UNBLOCK,
	MMI_SET,		/* send @command; then @title is @outcome */
	MMI_QUERY,		/* send @command, and read the lines that start with @prefix */
};

struct mmi {
	enum mmi_kind kind;
	const char *mistake;
	char dialed[184];	/* without spaces */
	char code[MMI_FIELD_SIZE], new_code[MMI_FIELD_SIZE];
	char command[160];
	const char *title, *outcome, *prefix;
};

/* One line of a query's answer. */
struct mmi_status {
	bool active;
	unsigned int class;	/* 27.007 7.4, or 0 */
	unsigned int seconds;	/* or 0 */
	char number[MMI_FIELD_SIZE];
	char words[192];
};

void mmi_parse(const char *dialed, struct mmi *mmi);
bool mmi_parse_status(const char *line, const char *prefix, struct mmi_status *status);

#endif
