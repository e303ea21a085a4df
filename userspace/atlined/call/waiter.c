// SPDX-License-Identifier: GPL-2.0
/* Requests that are answered once the modem's call list shows their effect. */
#include <stdio.h>

#include "atlined/call/call.h"
#include "atlined/modem.h"
#include "atlined/util.h"
#include "atlined/varlink/request.h"

/* About ten seconds' worth. */
#define MAX_POLLS 20

/* A request whose commands may be on several modems is answered after the last. */
struct call_outcome {
	struct request *request;
	unsigned int waiters;
	const char *error;
	char message[200];
};

struct call_waiter {
	struct call_waiter *next;
	struct call_outcome *outcome;
	enum operation operation;
	unsigned int id;
	unsigned int polls;
	/* Of the command, if it failed. */
	const char *error;
	char reason[128];
};

struct call_outcome *outcome_new(struct request *request)
{
	struct call_outcome *outcome = l_new(struct call_outcome, 1);

	outcome->request = request;
	return outcome;
}

void waiter_add(struct modem *modem, struct call_outcome *outcome, enum operation operation,
		unsigned int id)
{
	struct calls *calls = calls_of(modem);
	struct call_waiter *waiter = l_new(struct call_waiter, 1);

	*waiter = (struct call_waiter){
		.next = calls->waiters, .outcome = outcome, .operation = operation, .id = id,
	};
	calls->waiters = waiter;
	outcome->waiters++;
}

/* @error is NULL for success. */
static void finish(struct call_waiter *waiter, const char *error, const char *reason)
{
	static const char *const verbs[] = { "dial", "answer", "hang up" };
	struct call_outcome *outcome = waiter->outcome;

	if (error) {
		outcome->error = error;
		snprintf(outcome->message, sizeof(outcome->message), "cannot %s: %s",
			 verbs[waiter->operation], reason);
	}
	if (!--outcome->waiters) {
		if (outcome->error)
			request_fail(outcome->request, outcome->error, "%s", outcome->message);
		else if (waiter->operation == OPERATION_HANGUP)
			request_reply(outcome->request, NULL);
		else
			request_reply(outcome->request,
				      json_wrap("id", json_object_new_int64(waiter->id)));
		l_free(outcome);
	}
	l_free(waiter);
}

void waiters_note(struct modem *modem, enum operation operation, unsigned int id,
		  const struct at_result *result)
{
	for (struct call_waiter *waiter = calls_of(modem)->waiters; waiter; waiter = waiter->next)
		if (!result->ok && waiter->operation == operation && waiter->id == id)
			waiter->error = at_explain(result, waiter->reason, sizeof(waiter->reason));
}

/* Whether the modem's list shows what the operation was for. */
static bool took_effect(const struct call_waiter *waiter, const struct call *call)
{
	if (waiter->operation == OPERATION_HANGUP)
		return !call;
	if (waiter->operation == OPERATION_ANSWER)
		return call && call->state == CALL_ACTIVE;
	return call && call->state != CALL_DISCONNECTING;
}

void waiters_settled(struct modem *modem, bool polled)
{
	struct calls *calls = calls_of(modem);
	struct call_waiter **link = &calls->waiters;

	while (*link) {
		struct call_waiter *waiter = *link;
		const struct call *call = tracker_find(&calls->tracker, waiter->id);
		bool done = polled && took_effect(waiter, call);

		/* A modem may say OK before the network has acted. */
		if (polled && !done && !waiter->error && call && call->state != CALL_ACTIVE &&
		    call->state != CALL_HOLDING && ++waiter->polls < MAX_POLLS) {
			link = &waiter->next;
			continue;
		}
		*link = waiter->next;
		if (done || (!polled && !waiter->error))
			finish(waiter, NULL, NULL);
		else if (waiter->error)
			finish(waiter, waiter->error, waiter->reason);
		else if (call)
			finish(waiter, ERROR_TIMEOUT, "the modem said OK, but did not do it");
		else
			finish(waiter, ERROR_FAILED, "the call has ended");
	}
}

void waiters_fail(struct modem *modem, const char *why)
{
	struct calls *calls = calls_of(modem);

	while (calls->waiters) {
		struct call_waiter *waiter = calls->waiters;

		calls->waiters = waiter->next;
		finish(waiter, ERROR_NOT_READY, why);
	}
}
