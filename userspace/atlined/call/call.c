// SPDX-License-Identifier: GPL-2.0
#include "atlined/call/call.h"
#include "atlined/modem.h"
#include "atlined/phone.h"
#include "atlined/util.h"
#include "common/json.h"

/* Room for data bearers and repeated lines beside the calls. */
#define MAX_ENTRIES 32

struct calls *calls_of(const struct modem *modem)
{
	return topic_state(modem, &call_topic);
}

struct json_object *call_describe(const struct call *call)
{
	struct json_object *object = json_object_new_object();

	json_set_int(object, "id", call->id);
	json_set_string(object, "number", call->number);
	json_set_string(object, "direction", call->incoming ? "incoming" : "outgoing");
	json_set_string(object, "state", call_state_name(call->state));
	json_set_bool(object, "multiparty", call->multiparty);
	return object;
}

static void tick(void *modem)
{
	tracker_tick(&calls_of(modem)->tracker, loop_now_ms());
	calls_schedule(modem);
}

void calls_schedule(struct modem *modem)
{
	struct calls *calls = calls_of(modem);
	uint64_t deadline = tracker_deadline(&calls->tracker), now = loop_now_ms();

	if (deadline == TRACKER_NEVER)
		timer_stop(&calls->timer);
	else
		timer_start(&calls->timer, deadline > now ? deadline - now : 0, tick, modem);
}

static void got_list(struct modem *modem, const struct at_result *result)
{
	struct tracker *tracker = &calls_of(modem)->tracker;
	struct call_entry entries[MAX_ENTRIES];
	bool ok = result->ok;
	const char *line;
	size_t count = 0;

	/* A line that cannot be read may be a live call's, so it fails the poll. */
	for (size_t i = 0; ok && count < MAX_ENTRIES && (line = at_line(result, i)); i++)
		if (strpbrk(line, "0123456789"))
			ok = parse_clcc(line, &entries[count++]);
	if (ok)
		tracker_poll_done(tracker, entries, count, loop_now_ms());
	else
		tracker_poll_failed(tracker, loop_now_ms());
	calls_schedule(modem);
}

static unsigned int new_id(void *data __always_unused)
{
	static unsigned int last;

	return ++last;
}

static void call_changed(void *modem, const struct call *call)
{
	event_broadcast(modem, "call", call_describe(call));
}

static void poll_calls(void *data)
{
	struct modem *modem = data;

	at_send(modem, .text = "AT+CLCC", .expect = "+CLCC:", .done = got_list);
}

static void release_call(void *modem, const struct call *call)
{
	operation_release(modem, call);
}

static void settled(void *modem, bool polled)
{
	waiters_settled(modem, polled);
}

static const struct tracker_ops tracker_ops = {
	.new_id = new_id,
	.changed = call_changed,
	.poll = poll_calls,
	.release = release_call,
	.settled = settled,
};

static void call_refresh(struct modem *modem)
{
	tracker_hint(&calls_of(modem)->tracker);
	calls_schedule(modem);
}

static void hint_urc(struct modem *modem, const char *line __always_unused,
		     const char *body __always_unused)
{
	call_refresh(modem);
}

static void maybe_hint(struct modem *modem, const char *line)
{
	/* Such a line is in the answer to our own poll, or older than that answer. */
	if (!starts_with(line, "+CLCC:") || !calls_of(modem)->tracker.polling)
		call_refresh(modem);
}

static void ring_urc(struct modem *modem, const char *line, const char *body __always_unused)
{
	struct tracker *tracker = &calls_of(modem)->tracker;
	char number[NUMBER_MAX + 1];

	if (ring_is_voice(line))
		tracker_ring(tracker, NULL, loop_now_ms());
	/* +CLIP follows the rings of data and fax calls too. */
	else if (parse_clip(line, number) && tracker_count(tracker))
		tracker_ring(tracker, number, loop_now_ms());
	else
		tracker_hint(tracker);
	calls_schedule(modem);
}

static const struct urc urcs[] = {
	{ "RING", ring_urc, NULL },
	{ "+CRING:", ring_urc, NULL },
	{ "+CLIP:", ring_urc, maybe_hint },
	{ "+CLCC:", hint_urc, maybe_hint },
	{ "+CCWA:", hint_urc, NULL },
	{ "+COLP:", hint_urc, NULL },
	{ "+CSSI:", hint_urc, NULL },
	{ "+CSSU:", hint_urc, NULL },
	{ "NO CARRIER", hint_urc, NULL },
	{ "NO ANSWER", hint_urc, NULL },
	{ "NO DIALTONE", hint_urc, NULL },
	{ "BUSY", hint_urc, NULL },
	{}
};

static bool is_vendor_call_line(const struct modem *modem, const char *line)
{
	const char *prefix;

	/* A profile may list a standard prefix too. */
	for (const struct urc *urc = urcs; urc->prefix; urc++)
		if (starts_with(line, urc->prefix))
			return false;
	for (size_t i = 0; (prefix = modem_profile_value(modem, "call-urc", i)); i++)
		if (starts_with(line, prefix))
			return true;
	return false;
}

static void vendor_line(struct modem *modem, const char *line, bool ambiguous __always_unused)
{
	if (is_vendor_call_line(modem, line))
		call_refresh(modem);
}

static void call_create(struct modem *modem)
{
	calls_of(modem)->tracker = (struct tracker){ .ops = &tracker_ops, .data = modem };
}

static void call_destroy(struct modem *modem)
{
	waiters_fail(modem, "atlined is stopping");
	timer_stop(&calls_of(modem)->timer);
}

static void call_lost(struct modem *modem, const char *why)
{
	calls_of(modem)->dial_token = 0;
	waiters_fail(modem, why);
	tracker_lost(&calls_of(modem)->tracker);
	calls_schedule(modem);
}

static void call_snapshot(struct modem *modem, struct request *listener)
{
	for_each_call(call, &calls_of(modem)->tracker)
		if (call->announced)
			event_send(listener, modem, "call", call_describe(call));
}

static const struct setting settings[] = {
	{ { "AT+CRC=1" } },
	{ { "AT+CLIP=1" } },
	{ { "AT+CCWA=1" } },
	{}
};

const struct topic call_topic = {
	.name = "call",
	.interface = &call_interface,
	.size = sizeof(struct calls),
	.settings = settings,
	.urcs = urcs,
	.create = call_create,
	.destroy = call_destroy,
	.refresh = call_refresh,
	.lost = call_lost,
	.line = vendor_line,
	.snapshot = call_snapshot,
};
