// SPDX-License-Identifier: GPL-2.0
/* The radio, registration, the operator and the signal (27.007 7, 8.2, 8.5 and 10.1). */
#include "charset.h"
#include "sim.h"

#define ACT_EUTRAN 7

/* 27.007's <stat>. */
enum stat { NONE, HOME, SEARCHING, DENIED, ROAMING = 5 };
enum { CS, GPRS, EPS };

static struct domain {
	const char *name;
	int mode;
	enum stat stat;
} domains[] = {
	[CS] = { .name = "+CREG" },
	[GPRS] = { .name = "+CGREG" },
	[EPS] = { .name = "+CEREG" },
};

/* In the order of +COPS's <format>. */
static const char *const home_names[] = { "Test Network", "Test", "00101" };
static const char *const visited_names[] = { "Visited Network", "Visited", "00102" };

/* What is on the air, which a reboot does not change. */
static enum stat service = HOME;
static int rssi = 20;

static int functionality, cops_mode, cops_format;
static bool detached;
static struct timer restart;

static bool radio_on(void)
{
	return functionality == 1;
}

/* An emergency call needs no more than this. */
bool network_in_reach(void)
{
	return radio_on() && service != NONE;
}

static enum stat current_stat(int domain)
{
	if (!radio_on() || card_check() != RES_OK || cops_mode == 2 || (domain != CS && detached))
		return NONE;
	return service;
}

static bool is_registered(enum stat stat)
{
	return stat == HOME || stat == ROAMING;
}

bool network_registered(void)
{
	return is_registered(current_stat(CS));
}

bool network_attached(void)
{
	return is_registered(current_stat(GPRS));
}

/* 27.007 10.1.12: a data call attaches first if it must. */
bool network_attach(void)
{
	if (detached && network_registered()) {
		detached = false;
		modem_service_changed();
	}
	return network_attached();
}

static const char *location(const struct domain *domain)
{
	return domain->mode == 2 && is_registered(domain->stat) ? ",\"00C3\",\"0001A2B3\",7" : "";
}

static void report_registration(void)
{
	for (int i = CS; i <= EPS; i++) {
		struct domain *domain = &domains[i];

		if (domain->stat == current_stat(i))
			continue;
		domain->stat = current_stat(i);
		if (domain->mode)
			urc("%s: %d%s", domain->name, domain->stat, location(domain));
	}
}

static enum result registration(struct port *port, const struct domain *domain)
{
	return answer(port, "%s: %d,%d%s", domain->name, domain->mode, domain->stat,
		      location(domain));
}

static enum result creg_read(struct port *port)
{
	return registration(port, &domains[CS]);
}

static enum result cgreg_read(struct port *port)
{
	return registration(port, &domains[GPRS]);
}

static enum result cereg_read(struct port *port)
{
	return registration(port, &domains[EPS]);
}

static enum result cfun_read(struct port *port)
{
	return answer(port, "+CFUN: %d", functionality);
}

static void restart_now(struct timer *timer __unused)
{
	modem_reboot(true);
}

static enum result cfun_set(struct port *port __unused, struct args *args)
{
	int level = arg_int(args, 0, 0, 4, 1);
	int reset = arg_int(args, 1, 0, 1, 0);

	if (args->bad || level == 2 || level == 3)
		return RES_ERROR;
	functionality = level;
	modem_service_changed();
	if (reset)
		timer_start(&restart, 0, restart_now);
	return RES_OK;
}

static const char *operator_name(int format)
{
	return (service == ROAMING ? visited_names : home_names)[format];
}

static enum result cops_read(struct port *port)
{
	if (!network_registered())
		return answer(port, "+COPS: %d", cops_mode);
	return answer(port, "+COPS: %d,%d,\"%s\",%d", cops_mode, cops_format,
		      to_host(operator_name(cops_format)), ACT_EUTRAN);
}

static enum result cops_set(struct port *port __unused, struct args *args)
{
	enum { AUTOMATIC, MANUAL, DEREGISTER, FORMAT_ONLY, MANUAL_OR_AUTOMATIC };
	int mode = arg_int(args, 0, AUTOMATIC, MANUAL_OR_AUTOMATIC, AUTOMATIC);
	int format = arg_int(args, 1, 0, 2, cops_format);
	const char *name = arg_str(args, 2, mode == MANUAL ? NULL : "");

	if (args->bad)
		return RES_ERROR;
	if (mode != FORMAT_ONLY && card_check() != RES_OK)
		return card_check();
	if (mode == MANUAL && strcmp(name, to_host(operator_name(format))) != 0)
		return CME_NO_SERVICE;
	cops_format = format;
	if (mode != FORMAT_ONLY)
		cops_mode = mode;
	modem_service_changed();
	return RES_OK;
}

static enum result csq_run(struct port *port)
{
	return answer(port, "+CSQ: %d,99", network_in_reach() ? rssi : 99);
}

static enum result cgatt_read(struct port *port)
{
	return answer(port, "+CGATT: %d", network_attached());
}

static enum result cgatt_set(struct port *port __unused, struct args *args)
{
	bool attach = arg_int(args, 0, 0, 1, REQUIRED);

	if (args->bad)
		return RES_ERROR;
	if (attach && !network_registered())
		return CME_NO_SERVICE;
	detached = !attach;
	modem_service_changed();
	return RES_OK;
}

static void ctl_service(struct request *req)
{
	static const enum stat stats[] = { HOME, ROAMING, SEARCHING, DENIED, NONE };
	int choice = req_choice(req, "home|roaming|searching|denied|none", REQUIRED);

	if (!req_done(req))
		return;
	service = stats[choice];
	modem_service_changed();
}

static void ctl_signal(struct request *req)
{
	int value = req_int(req, 0, 99, REQUIRED);

	if (value > 31 && value != 99)
		req_fail(req, "the signal is from 0 to 31, or 99 for unknown");
	if (req_done(req))
		rssi = value;
}

static void network_reboot(void)
{
	timer_stop(&restart);
	functionality = 1;
	cops_mode = 0;
	cops_format = 0;
	detached = false;
}

static const struct command commands[] = {
	{ "+CSQ", .run = csq_run, .test = "(0-31,99),(0-7,99)" },
	{ "+CREG", .read = creg_read, .value = &domains[CS].mode, .max = 2 },
	{ "+CGREG", .read = cgreg_read, .value = &domains[GPRS].mode, .max = 2 },
	{ "+CEREG", .read = cereg_read, .value = &domains[EPS].mode, .max = 2 },
	{ "+CFUN", .read = cfun_read, .set = cfun_set, .test = "(0,1,4),(0,1)" },
	{ "+COPS", .read = cops_read, .set = cops_set,
	  .test = "(2,\"Test Network\",\"Test\",\"00101\",7),,(0-4),(0-2)" },
	{ "+CGATT", .read = cgatt_read, .set = cgatt_set, .test = "(0,1)" },
	{}
};

static const struct control controls[] = {
	{ "service", "home|roaming|searching|denied|none", "change the coverage", ctl_service },
	{ "signal", "N", "what +CSQ says", ctl_signal },
	{}
};

const struct topic network_topic = {
	.commands = commands,
	.controls = controls,
	.reboot = network_reboot,
	.service_changed = report_registration,
};
