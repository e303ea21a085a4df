/* SPDX-License-Identifier: GPL-2.0 */
/* The call tracker, after Android's: the modem's list is the truth. No I/O. */
#ifndef ATLINED_CALL_TRACKER_H
#define ATLINED_CALL_TRACKER_H

#include <stddef.h>
#include <stdint.h>

#include "atlined/call/parse.h"

#define TRACKER_MAX_CALLS	7
#define TRACKER_NEVER		UINT64_MAX

struct call {
	unsigned int id;		/* ours; 0 marks a free slot */
	enum call_state state;		/* what listeners are told */
	enum call_state modem_state;	/* what the modem said last, or what we expect */
	bool incoming;
	bool multiparty;
	char number[NUMBER_MAX + 1];

	bool listed;			/* a poll has shown it, so @index is known */
	unsigned int index;
	bool announced;
	bool release_when_listed;
	bool hangup_refused;
	uint64_t started_ms;
	uint64_t hangup_ms;		/* while disconnecting: since when */
};

/* What the tracker asks of its owner. The answers come later, never from within these. */
struct tracker_ops {
	unsigned int (*new_id)(void *data);
	/* A call has begun or changed. After CALL_DISCONNECTED it is forgotten. */
	void (*changed)(void *data, const struct call *call);
	/* Send +CLCC, then call tracker_poll_done() or tracker_poll_failed(). */
	void (*poll)(void *data);
	/* End the call, then call tracker_release_done(). */
	void (*release)(void *data, const struct call *call);
	/* Every operation is over and a later poll has come back, or has failed. */
	void (*settled)(void *data, bool polled);
};

struct tracker {
	const struct tracker_ops *ops;
	void *data;
	struct call calls[TRACKER_MAX_CALLS];

	unsigned int operations;	/* commands under way; polls wait for them */
	bool polling;
	bool poll_wanted;
	bool poll_outdated;		/* the one under way may predate what we know */
	unsigned int failed_polls;	/* in a row */
	uint64_t polled_ms;
};

/* The first call in a slot after @call's, or with NULL in any slot. */
struct call *tracker_next(const struct tracker *tracker, const struct call *call);

/* The body may end the call. */
#define for_each_call(each, tracker)					\
	for (struct call *(each) = tracker_next(tracker, NULL); (each);	\
	     (each) = tracker_next(tracker, each))

size_t tracker_count(const struct tracker *tracker);
/* These give NULL if there is none. */
struct call *tracker_find(struct tracker *tracker, unsigned int id);
struct call *tracker_find_state(struct tracker *tracker, enum call_state state);

/* From the modem. @number is NULL for RING, and empty if it is withheld. */
void tracker_ring(struct tracker *tracker, const char *number, uint64_t now);
/* Something may have changed. */
void tracker_hint(struct tracker *tracker);
void tracker_poll_done(struct tracker *tracker, const struct call_entry *entries, size_t count,
		       uint64_t now);
void tracker_poll_failed(struct tracker *tracker, uint64_t now);
/* The modem is gone, and its calls and our commands with it. */
void tracker_lost(struct tracker *tracker);

/* From the user. Bracket each command that acts on calls with these two. */
void tracker_operation_begin(struct tracker *tracker);
void tracker_operation_end(struct tracker *tracker);
/* Begins an operation, unless the table is full and it returns NULL. */
struct call *tracker_dial(struct tracker *tracker, const char *number, uint64_t now);
/* Ends it. After a time-out the call may exist, so only the modem's own no is @refused. */
void tracker_dial_done(struct tracker *tracker, unsigned int id, bool refused);
void tracker_hangup(struct tracker *tracker, struct call *call, uint64_t now);
void tracker_release_done(struct tracker *tracker, unsigned int id, bool ok);

/* When to call tracker_tick(), or TRACKER_NEVER. Any input may change it. */
uint64_t tracker_deadline(const struct tracker *tracker);
void tracker_tick(struct tracker *tracker, uint64_t now);

#endif
