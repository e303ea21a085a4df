// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "atlined/call/table.h"

/* A call that is still listed this long after a hang-up is not ending. */
#define HANGUP_MS		10000
/* Networks add and drop prefixes, so numbers are compared by their last digits. */
#define SIGNIFICANT_DIGITS	7

struct call *tracker_next(const struct tracker *tracker, const struct call *call)
{
	for (size_t i = call ? call - tracker->calls + 1 : 0; i < TRACKER_MAX_CALLS; i++)
		if (tracker->calls[i].id)
			return (struct call *)&tracker->calls[i];
	return NULL;
}

size_t tracker_count(const struct tracker *tracker)
{
	size_t count = 0;

	for_each_call(call, tracker)
		count++;
	return count;
}

struct call *tracker_find(struct tracker *tracker, unsigned int id)
{
	for_each_call(call, tracker)
		if (call->id == id)
			return call;
	return NULL;
}

struct call *tracker_find_state(struct tracker *tracker, enum call_state state)
{
	for_each_call(call, tracker)
		if (call->state == state)
			return call;
	return NULL;
}

void table_announce(struct tracker *tracker, struct call *call)
{
	call->announced = true;
	tracker->ops->changed(tracker->data, call);
}

void call_set_number(struct call *call, const char *number)
{
	size_t len = strnlen(number, NUMBER_MAX);

	memcpy(call->number, number, len);
	call->number[len] = '\0';
}

struct call *table_add(struct tracker *tracker, enum call_state state, bool incoming,
		       uint64_t now)
{
	for (size_t i = 0; i < TRACKER_MAX_CALLS; i++) {
		struct call *call = &tracker->calls[i];

		if (call->id)
			continue;
		*call = (struct call){
			.id = tracker->ops->new_id(tracker->data),
			.state = state,
			.modem_state = state,
			.incoming = incoming,
			.started_ms = now,
		};
		return call;
	}
	return NULL;
}

void table_end(struct tracker *tracker, struct call *call)
{
	if (!call->announced)
		table_announce(tracker, call);
	call->state = CALL_DISCONNECTED;
	table_announce(tracker, call);
	*call = (struct call){};
}

static bool numbers_differ(const char *a, const char *b)
{
	size_t len_a = strlen(a), len_b = strlen(b);
	size_t n = len_a < len_b ? len_a : len_b;

	n = n < SIGNIFICANT_DIGITS ? n : SIGNIFICANT_DIGITS;
	return strcmp(a + len_a - n, b + len_b - n) != 0;
}

static bool is_same_call(const struct call *call, const struct call_entry *entry)
{
	if (call->incoming != entry->incoming)
		return false;
	if (call->listed)
		return call->index == entry->index && !numbers_differ(call->number, entry->number);
	/* The SIM or the network may rewrite what we dial. */
	return !call->incoming || !numbers_differ(call->number, entry->number);
}

static void update_call(struct tracker *tracker, struct call *call, const struct call_entry *entry,
			uint64_t now)
{
	struct call old = *call;

	if (call->release_when_listed)
		call->hangup_ms = now;
	if (call->state != CALL_DISCONNECTING || call->hangup_refused ||
	    now - call->hangup_ms >= HANGUP_MS)
		call->state = entry->state;
	call->hangup_refused = false;
	call->modem_state = entry->state;
	call->multiparty = entry->multiparty;
	call->index = entry->index;
	call->listed = true;
	if (*entry->number)
		call_set_number(call, entry->number);

	if (!old.announced || call->state != old.state || call->multiparty != old.multiparty ||
	    strcmp(call->number, old.number) != 0)
		table_announce(tracker, call);
}

/* A modem may put an unsolicited +CLCC among the lines, so the last for an index wins. */
static size_t pick_live(const struct call_entry *entries, size_t count,
			const struct call_entry *live[TRACKER_MAX_CALLS])
{
	size_t n = 0;

	for (size_t i = 0; i < count && n < TRACKER_MAX_CALLS; i++) {
		bool keep = entries[i].voice && entries[i].state != CALL_DISCONNECTED;

		for (size_t later = i + 1; keep && later < count; later++)
			keep = !entries[later].voice || entries[later].index != entries[i].index;
		if (keep)
			live[n++] = &entries[i];
	}
	return n;
}

/* Give each call, of those that are @listed or not, the first entry that is free and fits. */
static void match(struct tracker *tracker, bool listed, const struct call_entry **live, size_t n,
		  struct call **owners)
{
	for_each_call(call, tracker) {
		size_t i = 0;

		if (call->listed != listed)
			continue;
		while (i < n && (owners[i] || !is_same_call(call, live[i])))
			i++;
		if (i < n)
			owners[i] = call;
		else
			table_end(tracker, call);
	}
}

void table_compare(struct tracker *tracker, const struct call_entry *entries, size_t count,
		   uint64_t now)
{
	const struct call_entry *live[TRACKER_MAX_CALLS];
	struct call *owners[TRACKER_MAX_CALLS] = {};
	size_t n = pick_live(entries, count, live);

	match(tracker, true, live, n, owners);
	match(tracker, false, live, n, owners);
	for (size_t i = 0; i < n; i++) {
		/* There is a slot for each: every call without an entry has just ended. */
		struct call *call = owners[i] ?:
				    table_add(tracker, live[i]->state, live[i]->incoming, now);

		if (call)
			update_call(tracker, call, live[i], now);
	}
}
