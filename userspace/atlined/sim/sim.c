// SPDX-License-Identifier: GPL-2.0
#include "atlined/modem.h"
#include "atlined/phone.h"
#include "atlined/sim/sim.h"
#include "atlined/util.h"
#include "common/json.h"

/* A busy SIM is asked again after 0.5 s, then 1 s and so on, for two minutes. */
#define FIRST_RETRY_MS	500U
#define RETRIES		8

struct sim {
	enum sim_state state;
	struct timer retry;
	unsigned int tries;
};

static struct sim *sim_of(const struct modem *modem)
{
	return topic_state(modem, &sim_topic);
}

enum sim_state sim_get_state(const struct modem *modem)
{
	return sim_of(modem)->state;
}

static struct json_object *describe(const struct sim *sim)
{
	return json_wrap("state", json_object_new_string(sim_state_name(sim->state)));
}

static void query(void *data);

static void set_state(struct modem *modem, enum sim_state state)
{
	struct sim *sim = sim_of(modem);
	enum sim_state old = sim->state;

	timer_stop(&sim->retry);
	if (state != SIM_BUSY)
		sim->tries = 0;
	else if (sim->tries < RETRIES)
		timer_start(&sim->retry, FIRST_RETRY_MS << sim->tries++, query, modem);
	if (state == old)
		return;

	sim->state = state;
	event_broadcast(modem, "sim", describe(sim));
	/* Modems refuse many settings until the SIM is ready. */
	if (state == SIM_READY && old != SIM_UNKNOWN)
		modem_reconfigure(modem);
	topics_call(notice, modem, NOTICE_SIM);
}

static void got_state(struct modem *modem, const struct at_result *result)
{
	const char *last = result->final, *line;

	for (size_t i = 0; (line = at_line(result, i)); i++)
		last = line;
	set_state(modem, parse_sim_state(last));
}

static void sim_refresh(struct modem *modem)
{
	at_send(modem, .text = "AT+CPIN?", .expect = "+CPIN:", .unique = true, .done = got_state);
}

static void query(void *data)
{
	sim_refresh(data);
}

static void pin_urc(struct modem *modem, const char *line, const char *body __always_unused)
{
	set_state(modem, parse_sim_state(line));
}

static void maybe_pin_urc(struct modem *modem, const char *line)
{
	if (parse_sim_state(line) != sim_get_state(modem))
		sim_refresh(modem);
}

static void sim_lost(struct modem *modem, const char *why __always_unused)
{
	set_state(modem, SIM_UNKNOWN);
}

static void sim_destroy(struct modem *modem)
{
	timer_stop(&sim_of(modem)->retry);
}

static void sim_status(struct modem *modem, struct json_object *status)
{
	json_set(status, "sim", describe(sim_of(modem)));
}

static void sim_snapshot(struct modem *modem, struct request *listener)
{
	event_send(listener, modem, "sim", describe(sim_of(modem)));
}

static const struct urc urcs[] = {
	{ "+CPIN:", pin_urc, maybe_pin_urc },
	{}
};

const struct topic sim_topic = {
	.name = "sim",
	.size = sizeof(struct sim),
	.urcs = urcs,
	.destroy = sim_destroy,
	.refresh = sim_refresh,
	.lost = sim_lost,
	.status = sim_status,
	.snapshot = sim_snapshot,
};
