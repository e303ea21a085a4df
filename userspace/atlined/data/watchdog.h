/* SPDX-License-Identifier: GPL-2.0 */
/* Telling a stalled link from an idle one, and what to do about it; after Android's. No I/O. */
#ifndef ATLINED_DATA_WATCHDOG_H
#define ATLINED_DATA_WATCHDOG_H

#include <stdbool.h>
#include <stdint.h>

enum watchdog_action {
	WATCHDOG_NOTHING,
	WATCHDOG_CHECK,		/* is the PDP context still active? */
	WATCHDOG_PROBE,		/* send something that should be answered */
	WATCHDOG_RECOVER,	/* see watchdog_next_step() */
};

enum watchdog_step {
	STEP_REDIAL,
	STEP_REATTACH,
	STEP_RADIO,
	STEP_RESET,
	STEP_POWER,
	STEP_COUNT,
};

struct watchdog {
	uint64_t patience_ms;		/* 0 turns it off */
	uint64_t threshold;		/* fewer unanswered packets are no stall */
	uint64_t sent, received;	/* the interface's packet counts */
	uint64_t unanswered;
	uint64_t first_ms, last_ms;	/* when those were sent */
	uint64_t up_ms, stage_ms;
	bool checked, probed;
	enum watchdog_step step;	/* outlasts the link */
};

/* A link has come up with these counts. */
void watchdog_start(struct watchdog *dog, uint64_t sent, uint64_t received, uint64_t now);
enum watchdog_action watchdog_sample(struct watchdog *dog, uint64_t sent, uint64_t received,
				     uint64_t now);
/* Each call gives a stronger remedy, until packets come back. */
enum watchdog_step watchdog_next_step(struct watchdog *dog, bool voice_call);

#endif
