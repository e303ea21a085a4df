// SPDX-License-Identifier: GPL-2.0
#include "atlined/data/data.h"
#include "atlined/data/ppp.h"
#include "atlined/modem.h"
#include "atlined/phone.h"
#include "atlined/util.h"
#include "atlined/varlink/request.h"

VARLINK_DESCRIPTION(data_description, "data/org.atline.data.varlink");

struct data {
	struct link link;
	struct ppp ppp;
	struct timer timer;
	char apn[APN_MAX + 1];
	bool stopping;
	/* Requests that wait for the link. */
	struct l_queue *ups, *downs;
};

static struct data *data_of(const struct modem *modem)
{
	return topic_state(modem, &data_topic);
}

static void add_interface(struct json_object *object, const struct data *data)
{
	json_set_string(object, "interface", data->ppp.netif.name);
	json_set_string(object, "address", data->ppp.netif.address);
}

static struct json_object *describe(const struct data *data)
{
	struct json_object *object = json_object_new_object();

	json_set_string(object, "state", link_state_name(data->link.state));
	if (data->link.state == LINK_CONNECTED)
		add_interface(object, data);
	if (!link_is_down(&data->link) && *data->apn)
		json_set_string(object, "apn", data->apn);
	if (*data->link.reason)
		json_set_string(object, "reason", data->link.reason);
	return object;
}

static void answer_up(struct request *request, const struct data *data)
{
	static const char *const errors[] = {
		[LINK_FAULT_NONE] = ERROR_FAILED,
		[LINK_FAULT_REFUSED] = ERROR_REFUSED,
		[LINK_FAULT_TIMEOUT] = ERROR_TIMEOUT,
		[LINK_FAULT_OTHER] = ERROR_FAILED,
	};
	const struct link *link = &data->link;
	struct json_object *reply;

	if (link->state != LINK_CONNECTED) {
		request_fail(request, errors[link->fault], "cannot bring data up: %s",
			     link->fault ? link->reason : "it was taken down meanwhile");
		return;
	}
	reply = json_object_new_object();
	add_interface(reply, data);
	request_reply(request, reply);
}

static void answer_requests(struct data *data)
{
	struct request *request;

	if (data->link.state == LINK_CONNECTED || link_is_down(&data->link))
		while ((request = l_queue_pop_head(data->ups)))
			answer_up(request, data);
	if (link_is_down(&data->link))
		while ((request = l_queue_pop_head(data->downs)))
			request_reply(request, NULL);
}

static void tick(void *modem)
{
	link_tick(&data_of(modem)->link, loop_now_ms());
}

static void link_changed(void *context)
{
	struct modem *modem = context;
	struct data *data = data_of(modem);
	uint64_t deadline = link_deadline(&data->link), now = loop_now_ms();

	if (deadline == LINK_NEVER)
		timer_stop(&data->timer);
	else
		timer_start(&data->timer, deadline > now ? deadline - now : 0, tick, modem);
	modem_log(modem, "data: %s%s%s", link_state_name(data->link.state),
		  *data->link.reason ? ": " : "", data->link.reason);
	event_broadcast(modem, "data", describe(data));
	answer_requests(data);
}

static void start_bearer(void *modem)
{
	ppp_start(&data_of(modem)->ppp, data_of(modem)->apn);
}

static void stop_bearer(void *modem)
{
	ppp_stop(&data_of(modem)->ppp);
}

static const struct link_ops link_ops = {
	.start = start_bearer,
	.stop = stop_bearer,
	.changed = link_changed,
};

/* Returns NULL, or why the link cannot be brought up now. @apn may be NULL. */
static const char *up_obstacle(const struct modem *modem, const char *apn)
{
	const struct data *data = data_of(modem);

	if (!modem->config->data_port)
		return "there is no data port; start atlined with --data-port TTY";
	if (data->stopping)
		return "atlined is stopping";
	if (data->link.state == LINK_DISCONNECTING)
		return "the link is still going down; try again in a moment";
	if (!link_is_down(&data->link) && apn && strcmp(apn, data->apn) != 0)
		return "it is up with another APN; run 'atline data down' first";
	return NULL;
}

static void up(struct request *request, struct modem *modem)
{
	const char *apn = json_get_string(request->parameters, "apn");
	const char *problem = apn ? apn_check(apn) : NULL;
	struct data *data = data_of(modem);

	if (problem) {
		request_fail(request, ERROR_INVALID_ARGUMENT, "bad APN '%.100s': %s", apn, problem);
		return;
	}
	problem = up_obstacle(modem, apn);
	if (problem) {
		request_fail(request, ERROR_INVALID_STATE, "cannot bring data up: %s", problem);
		return;
	}

	if (link_is_down(&data->link))
		l_strlcpy(data->apn, apn ?: modem->config->apn ?: "", sizeof(data->apn));
	l_queue_push_tail(data->ups, request);
	link_up(&data->link, loop_now_ms());
	answer_requests(data);
}

static void down(struct request *request, struct modem *modem)
{
	struct data *data = data_of(modem);

	l_queue_push_tail(data->downs, request);
	link_down(&data->link);
	answer_requests(data);
}

static void data_create(struct modem *modem)
{
	struct data *data = data_of(modem);

	data->link = (struct link){ .ops = &link_ops, .data = modem };
	data->ppp = (struct ppp){ .modem = modem, .link = &data->link };
	data->ups = l_queue_new();
	data->downs = l_queue_new();
}

static void data_stop(struct modem *modem)
{
	data_of(modem)->stopping = true;
	link_down(&data_of(modem)->link);
}

static void data_destroy(struct modem *modem)
{
	struct data *data = data_of(modem);

	ppp_release(&data->ppp);
	link_bearer_ended(&data->link, LINK_FAULT_OTHER, "atlined is stopping");
	l_queue_destroy(data->ups, NULL);
	l_queue_destroy(data->downs, NULL);
}

static void data_lost(struct modem *modem, const char *why)
{
	link_abort(&data_of(modem)->link,
		   modem->state == MODEM_SILENT ? LINK_FAULT_TIMEOUT : LINK_FAULT_OTHER, why);
}

static void data_status(struct modem *modem, struct json_object *status)
{
	json_set(status, "data", describe(data_of(modem)));
}

static void data_snapshot(struct modem *modem, struct request *listener)
{
	event_send(listener, modem, "data", describe(data_of(modem)));
}

static const struct method methods[] = {
	{ "Up", METHOD_LIVE_MODEM, up },
	{ "Down", METHOD_ONE_MODEM, down },
	{}
};

static const struct interface interface = {
	.name = "org.atline.data",
	.description = data_description,
	.methods = methods,
};

const struct topic data_topic = {
	.name = "data",
	.interface = &interface,
	.size = sizeof(struct data),
	.create = data_create,
	.destroy = data_destroy,
	.lost = data_lost,
	.stop = data_stop,
	.status = data_status,
	.snapshot = data_snapshot,
};
