// SPDX-License-Identifier: GPL-2.0
/* When to poll, and what the user and the modem's hints do to the table. */
#include "atlined/call/table.h"

/* Modems often do not announce a call's progress, or that a caller gave up. */
#define POLL_SETUP_MS		500
#define POLL_STEADY_MS		10000
/* With no call known, a failing poll is tried this often in all. */
#define IDLE_POLL_TRIES		4
/* How long a RING waits for +CLIP or the poll to name the caller. */
#define CALLER_ID_MS		200

static void poll_if_wanted(struct tracker *tracker)
{
	if (!tracker->poll_wanted || tracker->polling || tracker->operations)
		return;
	tracker->poll_wanted = false;
	tracker->poll_outdated = false;
	tracker->polling = true;
	tracker->ops->poll(tracker->data);
}

void tracker_hint(struct tracker *tracker)
{
	tracker->poll_wanted = true;
	poll_if_wanted(tracker);
}

void tracker_operation_begin(struct tracker *tracker)
{
	tracker->operations++;
	tracker->poll_outdated = true;
}

void tracker_operation_end(struct tracker *tracker)
{
	tracker->operations--;
	tracker_hint(tracker);
}

void tracker_ring(struct tracker *tracker, const char *number, uint64_t now)
{
	struct call *call = tracker_find_state(tracker, CALL_INCOMING);

	/* Beside other calls, only the list can tell which one rings. */
	if (!tracker_count(tracker)) {
		call = table_add(tracker, CALL_INCOMING, true, now);
		tracker->poll_outdated = true;
	}
	if (call && number && !*call->number && (*number || !call->announced)) {
		call_set_number(call, number);
		table_announce(tracker, call);
	}
	tracker_hint(tracker);
}

struct call *tracker_dial(struct tracker *tracker, const char *number, uint64_t now)
{
	struct call *call = table_add(tracker, CALL_DIALING, false, now);

	if (!call)
		return NULL;
	call_set_number(call, number);
	tracker_operation_begin(tracker);
	table_announce(tracker, call);
	return call;
}

void tracker_dial_done(struct tracker *tracker, unsigned int id, bool refused)
{
	struct call *call = tracker_find(tracker, id);

	if (call && refused)
		table_end(tracker, call);
	tracker_operation_end(tracker);
}

static void release(struct tracker *tracker, struct call *call)
{
	call->release_when_listed = false;
	tracker_operation_begin(tracker);
	tracker->ops->release(tracker->data, call);
}

void tracker_hangup(struct tracker *tracker, struct call *call, uint64_t now)
{
	if (!call->announced)
		table_announce(tracker, call);
	if (call->state != CALL_DISCONNECTING) {
		call->state = CALL_DISCONNECTING;
		table_announce(tracker, call);
	}
	call->hangup_ms = now;
	call->hangup_refused = false;

	/* An only call needs no index, which matters when polls fail. */
	if (call->listed || (tracker_count(tracker) == 1 && !tracker->operations)) {
		release(tracker, call);
	} else {
		call->release_when_listed = true;
		tracker_hint(tracker);
	}
}

void tracker_release_done(struct tracker *tracker, unsigned int id, bool ok)
{
	struct call *call = tracker_find(tracker, id);

	/* It may have failed because the call had ended; the poll will tell. */
	if (call && !ok)
		call->hangup_refused = true;
	tracker_operation_end(tracker);
}

static void poll_over(struct tracker *tracker, bool polled, uint64_t now)
{
	bool current = !tracker->poll_outdated;

	tracker->polling = false;
	tracker->polled_ms = now;
	for_each_call(call, tracker)
		if (current && call->release_when_listed &&
		    (call->listed || tracker_count(tracker) == 1))
			release(tracker, call);

	if (tracker->poll_outdated)
		tracker->poll_wanted = true;
	else
		tracker->ops->settled(tracker->data, polled);
	poll_if_wanted(tracker);
}

void tracker_poll_done(struct tracker *tracker, const struct call_entry *entries, size_t count,
		       uint64_t now)
{
	tracker->failed_polls = 0;
	if (!tracker->poll_outdated)
		table_compare(tracker, entries, count, now);
	poll_over(tracker, true, now);
}

void tracker_poll_failed(struct tracker *tracker, uint64_t now)
{
	tracker->failed_polls++;
	poll_over(tracker, false, now);
}

void tracker_lost(struct tracker *tracker)
{
	for_each_call(call, tracker)
		table_end(tracker, call);
	*tracker = (struct tracker){ .ops = tracker->ops, .data = tracker->data };
}

static uint64_t poll_deadline(const struct tracker *tracker)
{
	bool hurry = tracker->failed_polls && tracker->failed_polls < IDLE_POLL_TRIES;

	if (tracker->polling || tracker->operations)
		return TRACKER_NEVER;
	for_each_call(call, tracker)
		hurry |= call->state != CALL_ACTIVE && call->state != CALL_HOLDING;
	if (hurry)
		return tracker->polled_ms + POLL_SETUP_MS;
	return tracker_count(tracker) ? tracker->polled_ms + POLL_STEADY_MS : TRACKER_NEVER;
}

uint64_t tracker_deadline(const struct tracker *tracker)
{
	uint64_t deadline = poll_deadline(tracker);

	for_each_call(call, tracker)
		if (!call->announced && call->started_ms + CALLER_ID_MS < deadline)
			deadline = call->started_ms + CALLER_ID_MS;
	return deadline;
}

void tracker_tick(struct tracker *tracker, uint64_t now)
{
	for_each_call(call, tracker)
		if (!call->announced && now >= call->started_ms + CALLER_ID_MS)
			table_announce(tracker, call);
	if (now >= poll_deadline(tracker))
		tracker_hint(tracker);
}
