// SPDX-License-Identifier: GPL-2.0
/*
 * The data tty gets the atline discipline for the dialling, so that the kernel gets
 * in step with it and frames its answers. pppd then sets its own discipline, which
 * ends that port. The tty stays open until pppd has gone, to keep DTR up.
 */
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include "atlined/data/ppp.h"
#include "atlined/data/pppd.h"
#include "atlined/modem.h"
#include "atlined/util.h"

/* Enough for the kernel to leave a stale data mode with "+++". */
#define FIRST_TIMEOUT_MS	15000
/* With the interface down, pppd may negotiate again, or exit and say why. */
#define DOWN_GRACE_MS		5000

void ppp_release(struct ppp *ppp)
{
	timer_stop(&ppp->end_timer);
	netif_stop(&ppp->netif);
	at_close(&ppp->at, "");
	atline_tty_detach(ppp->tty);
	ppp->tty = NULL;
	ppp->dial_token = 0;
}

static void report_end(void *data)
{
	struct ppp *ppp = data;

	link_bearer_ended(ppp->link, ppp->fault, ppp->reason);
}

static void __attribute__((format(printf, 3, 4))) end(struct ppp *ppp, enum link_fault fault,
						      const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(ppp->reason, sizeof(ppp->reason), format, args);
	va_end(args);
	ppp->fault = fault;
	ppp_release(ppp);
	timer_start(&ppp->end_timer, 0, report_end, ppp);
}

static void still_down(void *data)
{
	struct ppp *ppp = data;

	link_abort(ppp->link, LINK_FAULT_OTHER, "the network interface went down");
}

static void netif_changed(void *data)
{
	struct ppp *ppp = data;

	if (*ppp->netif.address) {
		timer_stop(&ppp->end_timer);
		link_bearer_up(ppp->link);
	} else {
		link_bearer_down(ppp->link);
		timer_start(&ppp->end_timer, DOWN_GRACE_MS, still_down, ppp);
	}
}

static void pppd_output(void *data, const char *line)
{
	const char *interface = pppd_parse_interface(line);
	struct ppp *ppp = data;

	modem_log(ppp->modem, "pppd: %s", line);
	if (interface && !netif_start(&ppp->netif, interface, netif_changed, ppp))
		link_abort(ppp->link, LINK_FAULT_OTHER, "cannot open an rtnetlink socket");
}

static void pppd_exited(void *data, int status)
{
	struct ppp *ppp = data;

	ppp->pppd = NULL;
	ppp->left_open = !WIFEXITED(status);
	ppp_release(ppp);
	link_bearer_ended(ppp->link, LINK_FAULT_OTHER, pppd_explain(status));
}

static void in_step(struct modem *modem, const struct at_result *result);

/*
 * Without DTR, a modem keeps the call of a pppd that was killed, and refuses another.
 * ATH waits for that refusal: with no data call to end, it would end voice calls.
 */
static bool end_old_call(struct ppp *ppp, const struct at_result *result)
{
	if (!ppp->left_open || !strstr(result->final, "ERROR"))
		return false;
	ppp->left_open = false;
	at_submit(&ppp->at, &(struct at_command){ .text = "ATH", .done = in_step, .data = ppp });
	return true;
}

static void dial_done(struct modem *modem, const struct at_result *result)
{
	struct ppp *ppp = result->data;

	ppp->dial_token = 0;
	if (end_old_call(ppp, result))
		return;
	if (result->status == ATLINE_STATUS_TIMEOUT) {
		end(ppp, LINK_FAULT_TIMEOUT, "the data call got no answer; check the service");
	} else if (!result->ok || !starts_with(result->final, "CONNECT")) {
		end(ppp, LINK_FAULT_REFUSED,
		    "the data call was refused (%s); check the SIM, the service and the APN",
		    result->final);
	} else {
		at_suspend(&ppp->at);
		/* pppd opens the tty by name, and makes it exclusive again. */
		ioctl(atline_tty_get_fd(ppp->tty), TIOCNXCL);
		ppp->pppd = pppd_start(modem->config->data_port, (struct child_options){
			.output = pppd_output, .exited = pppd_exited, .data = ppp,
		});
		if (!ppp->pppd)
			end(ppp, LINK_FAULT_OTHER, "cannot start pppd: %m");
	}
}

/* 27.007 10.4.1; with no <cid> it is context 1. */
static void dial(struct ppp *ppp)
{
	ppp->dial_token = at_submit(&ppp->at, &(struct at_command){
		.text = "ATD*99#", .flags = ATLINE_REQ_EXCLUSIVE, .done = dial_done, .data = ppp,
	});
}

static void context_done(struct modem *modem __always_unused, const struct at_result *result)
{
	bool late = result->status == ATLINE_STATUS_TIMEOUT;

	if (result->ok)
		dial(result->data);
	else if (!end_old_call(result->data, result))
		end(result->data, late ? LINK_FAULT_TIMEOUT : LINK_FAULT_REFUSED,
		    "the modem did not take the APN (%s)", result->final);
}

static void in_step(struct modem *modem, const struct at_result *result)
{
	char command[sizeof("AT+CGDCONT=1,\"IP\",\"\"") + APN_MAX];
	struct ppp *ppp = result->data;

	if (result->status == ATLINE_STATUS_TIMEOUT) {
		end(ppp, LINK_FAULT_TIMEOUT,
		    "%s does not answer; check that --data-port is an AT port of this modem",
		    modem->config->data_port);
	} else if (!*ppp->apn) {
		dial(ppp);
	} else {
		snprintf(command, sizeof(command), "AT+CGDCONT=1,\"IP\",\"%s\"", ppp->apn);
		at_submit(&ppp->at, &(struct at_command){
			.text = command, .done = context_done, .data = ppp,
		});
	}
}

/* A port that ends fails the pending command, and there always is one. */
static const struct at_hooks no_hooks;

void ppp_start(struct ppp *ppp, const char *apn)
{
	const struct modem_config *config = ppp->modem->config;

	l_strlcpy(ppp->apn, apn, sizeof(ppp->apn));
	ppp->tty = atline_tty_attach(config->data_port, config->speed, 0);
	if (!ppp->tty ||
	    !at_open(&ppp->at, ppp->modem, atline_tty_get_device(ppp->tty), &no_hooks)) {
		end(ppp, LINK_FAULT_OTHER, "%s", atline_last_error());
		return;
	}
	at_submit(&ppp->at, &(struct at_command){
		.text = "ATE0", .flags = ATLINE_REQ_SYNC, .timeout_ms = FIRST_TIMEOUT_MS,
		.done = in_step, .data = ppp,
	});
}

void ppp_stop(struct ppp *ppp)
{
	if (ppp->pppd) {
		child_stop(ppp->pppd);
		return;
	}
	at_abort(&ppp->at, ppp->dial_token);
	end(ppp, LINK_FAULT_NONE, "stopped");
}
