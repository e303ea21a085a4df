// SPDX-License-Identifier: GPL-2.0
/* org.atline.Call: each operation is a command, then a poll that shows its effect. */
#include <stdio.h>

#include "atlined/call/call.h"
#include "atlined/modem.h"
#include "atlined/util.h"
#include "atlined/varlink/request.h"

VARLINK_DESCRIPTION(call_description, "call/org.atline.Call.varlink");

static void dial_done(struct modem *modem, const struct at_result *result)
{
	struct calls *calls = calls_of(modem);

	calls->dial_token = 0;
	waiters_note(modem, OPERATION_DIAL, L_PTR_TO_UINT(result->data), result);
	tracker_dial_done(&calls->tracker, L_PTR_TO_UINT(result->data),
			  result->status == ATLINE_STATUS_ERROR);
	calls_schedule(modem);
}

static void dial(struct request *request, struct modem *modem)
{
	const char *typed = json_get_string(request->parameters, "number");
	char number[NUMBER_MAX + 1], command[sizeof(number) + sizeof("ATD;")];
	const char *problem = number_normalise(typed, number);
	struct calls *calls = calls_of(modem);
	const struct call *call;

	if (problem) {
		request_fail(request, ERROR_INVALID_ARGUMENT, "cannot dial '%.100s': %s", typed,
			     problem);
		return;
	}
	call = tracker_count(&calls->tracker) ? NULL :
	       tracker_dial(&calls->tracker, number, loop_now_ms());
	if (!call) {
		request_fail(request, ERROR_INVALID_STATE,
			     "cannot dial during another call; hang that up first");
		return;
	}

	snprintf(command, sizeof(command), "ATD%s;", number);
	waiter_add(modem, outcome_new(request), OPERATION_DIAL, call->id);
	calls->dial_token = at_send(modem, .text = command, .done = dial_done,
				    .data = L_UINT_TO_PTR(call->id));
	calls_schedule(modem);
}

static void answer_done(struct modem *modem, const struct at_result *result)
{
	waiters_note(modem, OPERATION_ANSWER, L_PTR_TO_UINT(result->data), result);
	tracker_operation_end(&calls_of(modem)->tracker);
	calls_schedule(modem);
}

static void answer(struct request *request, struct modem *only)
{
	for_each_modem(modem) {
		struct tracker *tracker = &calls_of(modem)->tracker;
		const struct call *call = tracker_find_state(tracker, CALL_INCOMING) ?:
					  tracker_find_state(tracker, CALL_WAITING);

		if (!call || (only && modem != only))
			continue;
		waiter_add(modem, outcome_new(request), OPERATION_ANSWER, call->id);
		tracker_operation_begin(tracker);
		at_send(modem, .text = call->state == CALL_WAITING ? "AT+CHLD=2" : "ATA",
			.priority = ATLINE_PRIORITY_URGENT, .done = answer_done,
			.data = L_UINT_TO_PTR(call->id));
		calls_schedule(modem);
		return;
	}
	request_fail(request, ERROR_INVALID_STATE, "cannot answer: no call is ringing");
}

static void release_done(struct modem *modem, const struct at_result *result)
{
	waiters_note(modem, OPERATION_HANGUP, L_PTR_TO_UINT(result->data), result);
	tracker_release_done(&calls_of(modem)->tracker, L_PTR_TO_UINT(result->data), result->ok);
	calls_schedule(modem);
}

/* ATH comes second: on many modems it ends the data call too, or only that. */
static void chup_done(struct modem *modem, const struct at_result *result)
{
	if (result->status == ATLINE_STATUS_ERROR)
		at_send(modem, .text = "ATH", .priority = ATLINE_PRIORITY_URGENT,
			.done = release_done, .data = result->data);
	else
		release_done(modem, result);
}

/* 27.007 6.5 and 7.13. +CHUP spares a held call on some modems, and ends all on others. */
void operation_release(struct modem *modem, const struct call *call)
{
	bool alone = tracker_count(&calls_of(modem)->tracker) == 1 &&
		     call->modem_state != CALL_HOLDING;
	char command[32] = "AT+CHUP";

	if (call->modem_state == CALL_WAITING)
		snprintf(command, sizeof(command), "AT+CHLD=0");
	else if (!alone)
		snprintf(command, sizeof(command), "AT+CHLD=1%u", call->index);
	at_send(modem, .text = command, .priority = ATLINE_PRIORITY_URGENT,
		.done = alone ? chup_done : release_done, .data = L_UINT_TO_PTR(call->id));
}

static void hang_up_call(struct modem *modem, struct call *call, struct call_outcome *outcome)
{
	struct calls *calls = calls_of(modem);

	/* Some modems answer ATD only when the far end acts, and hold the port till then. */
	if (calls->dial_token && !call->incoming && !call->listed)
		at_abort(&modem->at, calls->dial_token);
	waiter_add(modem, outcome, OPERATION_HANGUP, call->id);
	tracker_hangup(&calls->tracker, call, loop_now_ms());
	calls_schedule(modem);
}

static void hangup(struct request *request, struct modem *only)
{
	bool all = !json_get(request->parameters, "id", json_type_int);
	long long id = json_get_int(request->parameters, "id");
	struct call_outcome *outcome = NULL;

	for_each_modem(modem) {
		for_each_call(call, &calls_of(modem)->tracker) {
			if ((only && modem != only) || (!all && call->id != id))
				continue;
			outcome = outcome ?: outcome_new(request);
			hang_up_call(modem, call, outcome);
		}
	}
	if (outcome)
		return;

	if (all)
		request_fail(request, ERROR_INVALID_STATE, "cannot hang up: there is no call");
	else
		request_fail(request, ERROR_INVALID_STATE,
			     "there is no call %lld; 'atline call list' shows them", id);
}

static void list(struct request *request, struct modem *only)
{
	struct json_object *array = json_object_new_array();

	for_each_modem(modem) {
		for_each_call(call, &calls_of(modem)->tracker) {
			struct json_object *object;

			if (!call->announced || (only && modem != only))
				continue;
			object = call_describe(call);
			json_set_string(object, "modem", modem->name);
			json_object_array_add(array, object);
		}
	}
	request_reply(request, json_wrap("calls", array));
}

static const struct method methods[] = {
	{ "Dial", METHOD_LIVE_MODEM, dial },
	{ "Answer", METHOD_ANY_MODEM, answer },
	{ "Hangup", METHOD_ANY_MODEM, hangup },
	{ "List", METHOD_ANY_MODEM, list },
	{}
};

const struct interface call_interface = {
	.name = "org.atline.Call",
	.description = call_description,
	.methods = methods,
};
