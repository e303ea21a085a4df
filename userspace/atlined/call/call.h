/* SPDX-License-Identifier: GPL-2.0 */
/* Voice calls: the tracker, wired to the modem and to clients. */
#ifndef ATLINED_CALL_CALL_H
#define ATLINED_CALL_CALL_H

#include "atlined/call/tracker.h"
#include "atlined/loop.h"
#include "atlined/topic.h"

extern const struct topic call_topic;

/* The rest is for the files in call/. */

struct at_result;
struct call_outcome;
struct call_waiter;

enum operation {
	OPERATION_DIAL,
	OPERATION_ANSWER,
	OPERATION_HANGUP,
};

struct calls {
	struct tracker tracker;
	struct timer timer;
	uint64_t dial_token;		/* of an ATD that has no answer yet, or 0 */
	struct call_waiter *waiters;	/* requests that await the next settled poll */
};

extern const struct interface call_interface;

struct calls *calls_of(const struct modem *modem);
/* Call it after every input to the tracker. */
void calls_schedule(struct modem *modem);
struct json_object *call_describe(const struct call *call);

void operation_release(struct modem *modem, const struct call *call);

/* Add at least one waiter to it; the last to finish answers @request. */
struct call_outcome *outcome_new(struct request *request);
void waiter_add(struct modem *modem, struct call_outcome *outcome, enum operation operation,
		unsigned int id);
/* Keep a command's failure, to report unless the list shows that it worked anyway. */
void waiters_note(struct modem *modem, enum operation operation, unsigned int id,
		  const struct at_result *result);
void waiters_settled(struct modem *modem, bool polled);
void waiters_fail(struct modem *modem, const char *why);

#endif
