// SPDX-License-Identifier: GPL-2.0
#include "atlined/modem.h"
#include "atlined/network/network.h"
#include "atlined/phone.h"
#include "atlined/util.h"
#include "common/json.h"

static const struct domain {
	const char *prefix;
	const char *query;
} domains[] = {
	{ "+CREG:", "AT+CREG?" },
	{ "+CEREG:", "AT+CEREG?" },
	{ "+CGREG:", "AT+CGREG?" },
};

#define DOMAINS L_ARRAY_SIZE(domains)

struct network {
	struct registration registrations[DOMAINS];
	enum service_state service;
	struct operator operator;
};

static struct network *network_of(const struct modem *modem)
{
	return topic_state(modem, &network_topic);
}

enum service_state network_get_service(const struct modem *modem)
{
	return network_of(modem)->service;
}

static struct json_object *describe(const struct network *network)
{
	struct json_object *service = json_object_new_object();

	json_set_string(service, "state", service_state_name(network->service));
	if (service_is_registered(network->service) && *network->operator.name)
		json_set_string(service, "operator", network->operator.name);
	return service;
}

static void got_operator(struct modem *modem, const struct at_result *result)
{
	struct network *network = network_of(modem);
	struct operator operator;

	if (!parse_operator(at_line(result, 0), &operator) ||
	    strcmp(operator.name, network->operator.name) == 0)
		return;
	network->operator = operator;
	if (service_is_registered(network->service))
		event_broadcast(modem, "service", describe(network));
}

static void query_operator(struct modem *modem)
{
	/* The format is shared with every client, so it is set each time. */
	at_send(modem, .text = "AT+COPS=3,0", .unique = true);
	at_send(modem, .text = "AT+COPS?", .expect = "+COPS:", .unique = true, .retry = true,
		.done = got_operator);
}

static void merge(struct modem *modem)
{
	struct network *network = network_of(modem);
	enum service_state best = SERVICE_NONE;

	for (size_t i = 0; i < DOMAINS; i++)
		if (network->registrations[i].state > best)
			best = network->registrations[i].state;
	if (best == network->service)
		return;

	/* That name belongs to the network that was left. */
	if (service_is_registered(network->service))
		*network->operator.name = '\0';
	network->service = best;
	if (service_is_registered(best) && !*network->operator.name)
		query_operator(modem);
	event_broadcast(modem, "service", describe(network));
	topics_call(notice, modem, NOTICE_SERVICE);
}

static void got_registration(struct modem *modem, const struct at_result *result)
{
	const struct domain *domain = result->data;
	struct registration *held = &network_of(modem)->registrations[domain - domains];
	struct registration parsed;
	const char *line;

	if (result->status == ATLINE_STATUS_ERROR)
		*held = (struct registration){};
	/* An unsolicited result may be among the lines; the last is the newest. */
	for (size_t i = 0; (line = at_line(result, i)); i++)
		if (parse_registration(line, domain->prefix, &parsed))
			*held = parsed;
	merge(modem);
}

static void query(struct modem *modem, const struct domain *domain)
{
	at_send(modem, .text = domain->query, .expect = domain->prefix, .unique = true,
		.retry = true, .done = got_registration, .data = (void *)domain);
}

static const struct domain *domain_of(const char *line)
{
	const struct domain *domain = domains;

	while (domain < domains + DOMAINS - 1 && !starts_with(line, domain->prefix))
		domain++;
	return domain;
}

static void maybe_registration(struct modem *modem, const char *line)
{
	query(modem, domain_of(line));
}

static void registration_urc(struct modem *modem, const char *line,
			     const char *body __always_unused)
{
	struct network *network = network_of(modem);
	const struct domain *domain = domain_of(line);
	struct registration *held = &network->registrations[domain - domains];
	struct registration parsed, old = *held;

	/* With an answer's shape it is a late answer, or a modem that misreads 27.007. */
	if (!parse_registration(line, domain->prefix, &parsed) || parsed.has_mode) {
		query(modem, domain);
		return;
	}
	*held = parsed;
	merge(modem);

	if (service_is_registered(parsed.state) &&
	    (parsed.state != old.state || parsed.area != old.area))
		query_operator(modem);
	/* A domain whose results could not be turned on would hide this change. */
	for (size_t i = 0; parsed.state != old.state && i < DOMAINS; i++)
		if (network->registrations[i].state > parsed.state)
			query(modem, &domains[i]);
}

/* The operator first, so that it is known by the time the service is. */
static void network_refresh(struct modem *modem)
{
	query_operator(modem);
	for (size_t i = 0; i < DOMAINS; i++)
		query(modem, &domains[i]);
}

static void network_lost(struct modem *modem, const char *why __always_unused)
{
	struct network *network = network_of(modem);

	memset(network->registrations, 0, sizeof(network->registrations));
	*network->operator.name = '\0';
	merge(modem);
}

static void network_status(struct modem *modem, struct json_object *status)
{
	json_set(status, "service", describe(network_of(modem)));
}

static void network_snapshot(struct modem *modem, struct request *listener)
{
	event_send(listener, modem, "service", describe(network_of(modem)));
}

static const struct setting settings[] = {
	{ { "AT+CREG=2", "AT+CREG=1" } },
	{ { "AT+CEREG=2", "AT+CEREG=1" } },
	{ { "AT+CGREG=2", "AT+CGREG=1" } },
	{}
};

static const struct urc urcs[] = {
	{ "+CREG:", registration_urc, maybe_registration },
	{ "+CEREG:", registration_urc, maybe_registration },
	{ "+CGREG:", registration_urc, maybe_registration },
	{}
};

const struct topic network_topic = {
	.name = "network",
	.size = sizeof(struct network),
	.settings = settings,
	.urcs = urcs,
	.refresh = network_refresh,
	.lost = network_lost,
	.status = network_status,
	.snapshot = network_snapshot,
};
