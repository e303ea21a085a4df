// SPDX-License-Identifier: GPL-2.0
/* The steps of a request's life: queued, picked, pending, ended. */
#include "client.h"
#include "trace.h"

/* However short its time-out, a request gives a port that has just lost step this long. */
#define SYNC_GRACE_MS		2000
/* The port is idle after this long, and gets its owner's settings back. */
#define RESTORE_MS		100

u64 atline_unsent_due(const struct atline_port *port, const struct atline_request *req)
{
	u64 due = atline_after(max(req->submitted, port->sync_began), req->timeout_ms);

	if (!port->classifier.sync.active)
		return req->queue_due;
	return min(req->queue_due, max(due, atline_after(port->sync_began, SYNC_GRACE_MS)));
}

static void parse(struct atline_port *port, struct atline_request *req)
{
	struct atline_question *question = &req->question;

	atline_command_parse(&question->command, req->asked, &port->rules);
	/* Vendors have their own ways into a data call. */
	if (req->flags & ATLINE_REQ_EXCLUSIVE)
		question->command.dials = true;
	question->may_prompt = req->flags & ATLINE_REQ_PAYLOAD ||
			       question->command.types & BIT(ATLINE_RULE_PROMPT);
	req->timeout_ms = req->timeout_ms ?: question->command.timeout_ms;
}

int atline_submit(struct atline_port *port, struct atline_request *req)
{
	lockdep_assert_held(&port->lock);

	if (!port->tty)
		return -ENODEV;
	parse(port, req);
	if (req->question.command.types & BIT(ATLINE_RULE_EXCLUSIVE) &&
	    !(req->flags & ATLINE_REQ_EXCLUSIVE))
		return -EACCES;

	req->submitted = get_jiffies_64();
	atline_queue_add(&port->queue, &req->client->lanes, req);
	list_add_tail(&req->unsent, &port->unsent);
	port->nr_unsent++;
	port->unsent_due = min(port->unsent_due, atline_unsent_due(port, req));

	if (port->classifier.sync.active && atline_sync_may_hurry(&port->classifier.sync))
		port->probe_due = min(port->probe_due, atline_after(port->probed, ATLINE_GUARD_MS));
	return 0;
}

static void unlist(struct atline_port *port, struct atline_request *req)
{
	list_del_init(&req->unsent);
	if (!--port->nr_unsent)
		port->unsent_due = ATLINE_NEVER;
}

static void end_request(struct atline_port *port, struct atline_request *req,
			enum atline_status status)
{
	port->counters.errors += status == ATLINE_STATUS_ERROR;
	port->counters.timeouts += status == ATLINE_STATUS_TIMEOUT;
	port->counters.overflows += status == ATLINE_STATUS_OVERFLOW;
	req->seq = port->ring.seq;
	atline_trace_end(port, req, status);
	atline_client_answer(req, status);
}

void atline_withdraw(struct atline_port *port, struct atline_request *req,
		     enum atline_status status)
{
	lockdep_assert_held(&port->lock);

	if (req == port->picked) {
		port->picked = NULL;
		atline_queue_release(&port->queue, &req->client->lanes);
	} else {
		atline_queue_remove(&req->client->lanes, req);
	}
	unlist(port, req);
	end_request(port, req, status);
}

void atline_withdraw_all(struct atline_port *port, enum atline_status status)
{
	struct atline_request *req, *next;

	list_for_each_entry_safe(req, next, &port->unsent, unsent)
		atline_withdraw(port, req, status);
}

void atline_start(struct atline_port *port, struct atline_request *req)
{
	lockdep_assert_held(&port->lock);

	if (req == port->picked) {
		port->picked = NULL;
		unlist(port, req);
	} else {
		parse(port, req);
	}
	req->answer_flags |= ATLINE_ANSWER_SENT;
	port->pending = req;
	port->tx = req->wire;
	port->command_due = atline_after(get_jiffies_64(), req->timeout_ms);
	port->counters.commands++;
	atline_classifier_begin(&port->classifier, &req->question,
				atline_text(req->wire.data, req->wire.len - 1));
	atline_trace_command(port, req);
}

void atline_send_payload(struct atline_port *port, size_t len)
{
	struct atline_request *req = port->pending;
	size_t taken = port->classifier.echo.payload.len - port->tx.len;

	port->tx = atline_text(req->payload + taken, len - taken);
	atline_classifier_payload(&port->classifier, atline_text(req->payload, len));
}

/* A step towards the settings of the picked request, or the owner's, has ended. */
static void finish_step(struct atline_port *port, struct atline_request *step,
			enum atline_status status)
{
	const struct atline_record *first = atline_request_next(step, NULL);
	struct atline_request *req = port->picked;
	bool ok = status == ATLINE_STATUS_OK;

	if (status == ATLINE_STATUS_TIMEOUT) {
		port->restoring = false;
	} else if (status == ATLINE_STATUS_RESET) {
		req = NULL;
	} else if (atline_settings_done(&port->settings, ok,
					first ? atline_record_text(first) : atline_str(""),
					req ? req->usage : (struct atline_usage){})) {
		req = NULL;
	} else if (req && first) {
		/* The modem's reason for refusing the setting is the client's answer. */
		const struct atline_record *final = (void *)(step->records + step->last);

		atline_request_record(req, final, atline_record_text(final).data, 0);
	}

	atline_trace_end(port, step, status);
	atline_request_free(step);
	if (req)
		atline_withdraw(port, req, status);
}

static void tell_owner(struct atline_port *port, const struct atline_request *req)
{
	unsigned int types = req->question.command.types;

	if (!port->tty || !port->owner || req->client == port->owner)
		return;
	if (types & BIT(ATLINE_RULE_WATCH))
		atline_port_announce(port, ATLINE_EVENT_SETTINGS);
	if (types & BIT(ATLINE_RULE_CALL))
		atline_port_announce(port, ATLINE_EVENT_CALL);
}

void atline_finish(struct atline_port *port, enum atline_status status)
{
	struct atline_request *req = port->pending;
	bool answered = status == ATLINE_STATUS_OK || status == ATLINE_STATUS_ERROR;
	bool echoed = port->classifier.echo.seen;
	u64 now = get_jiffies_64();

	lockdep_assert_held(&port->lock);

	port->pending = NULL;
	port->tx.len = 0;
	port->gap_due = atline_after(now, port->gap_ms);
	if (echoed)
		req->answer_flags |= ATLINE_ANSWER_ECHOED;

	/* Silence, or an echo that no client can have turned on, may be a reboot. */
	if (status == ATLINE_STATUS_TIMEOUT || (echoed && !port->modem_echoes))
		atline_settings_doubt(&port->settings);
	if (answered)
		port->modem_echoes = echoed;

	if (req->origin == ATLINE_FROM_PORT) {
		finish_step(port, req, status);
		return;
	}

	if (req->usage.changes_view)
		atline_settings_commit(&port->settings, req->client ? &req->client->view : NULL,
				       req->asked, status == ATLINE_STATUS_OK);
	if (port->owner && (req->client != port->owner || !answered))
		port->restore_due = atline_after(now, RESTORE_MS);
	atline_queue_done(&port->queue, now);
	tell_owner(port, req);

	if (answered && (req->overflow || port->classifier.incomplete))
		status = ATLINE_STATUS_OVERFLOW;
	end_request(port, req, status);
}

void atline_resync(struct atline_port *port, bool escape)
{
	lockdep_assert_held(&port->lock);

	if (!port->classifier.sync.active) {
		port->sync_began = get_jiffies_64();
		port->unsent_due = min(port->unsent_due,
				       atline_after(port->sync_began, SYNC_GRACE_MS));
	}
	atline_classifier_resync(&port->classifier, escape);
}

void atline_abandon(struct atline_port *port, enum atline_status status)
{
	/* ESC also keeps half a command from running when the probe's CR comes. */
	atline_resync(port, port->pending->question.may_prompt || port->tx.len);
	port->timed_out = status == ATLINE_STATUS_TIMEOUT;
	atline_finish(port, status);
}

void atline_orphan(struct atline_port *port)
{
	struct atline_request *req = port->pending;
	bool unfinished = !req->payload_ended ||
			  (port->tx.len && !(req->flags & ATLINE_REQ_COUNTED));

	atline_queue_release(&port->queue, &req->client->lanes);
	atline_client_uncharge(req);
	req->client = NULL;
	if (req->answer_flags & ATLINE_ANSWER_PROMPTED && unfinished)
		atline_abandon(port, ATLINE_STATUS_CANCELLED);
}

void atline_resume(struct atline_port *port)
{
	port->taker = NULL;
	port->may_lend = false;
	port->tx.len = 0;
	atline_resync(port, false);
}
