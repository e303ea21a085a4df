/* SPDX-License-Identifier: GPL-2.0 */
/* Getting back in step with a modem that may still owe answers. Pure. */
#ifndef _ATLINE_SYNC_H
#define _ATLINE_SYNC_H

#include "command.h"

#define ATLINE_PROBE_KINDS	6
/* The silence around "+++": S12 is one second by default. */
#define ATLINE_GUARD_MS		1200

struct atline_sync {
	bool active;

	/*
	 * Everything sent is numbered from 1. For each kind of probe: the oldest
	 * that may still be answered, or 0, and the newest.
	 */
	unsigned int sent;
	unsigned int oldest[ATLINE_PROBE_KINDS];
	unsigned int newest[ATLINE_PROBE_KINDS];
	unsigned int kind;		/* of the last probe */
	unsigned int risky;		/* kinds that the lost command asks for too */

	/* Since the last final result. */
	int answered;			/* the kind that the last line answers, or -1 */
	unsigned int lines;

	bool lost_is_over;		/* a final result has come */
	bool heard;			/* one has since the last probe */
	bool unframed;			/* a probe's answer has, but no final result */
	bool escape;			/* the modem may be at a prompt */
	bool paused;			/* "+++" was last, and needs silence after it */
	unsigned int silent;		/* tries in a row that met silence */
	unsigned int interval_ms;

	/* Whenever @rearm is set, the caller clears it and times the next try. */
	bool rearm;
	unsigned int wait_ms;
	char buf[16];
};

/* @lost is the latest command, of whose answer more may still come. */
void atline_sync_begin(struct atline_sync *sync, const struct atline_command *lost, bool escape);

/* It is time to try again: the bytes to send. */
struct atline_text atline_sync_next(struct atline_sync *sync);

/* Whether the wait for the next try may be cut to ATLINE_GUARD_MS. */
bool atline_sync_may_hurry(const struct atline_sync *sync);

/* The modem has left a prompt or rebooted, and so has dropped what it was sent. */
void atline_sync_nudge(struct atline_sync *sync);

/* These return true if the line is the probes' own, and of use to no one else. */
bool atline_sync_is_echo(struct atline_text line);
bool atline_sync_line(struct atline_sync *sync, struct atline_text line);
bool atline_sync_final(struct atline_sync *sync);

#endif
