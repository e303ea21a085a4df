// SPDX-License-Identifier: GPL-2.0
/* Dialling on a second tty, which stays open until pppd has gone, to keep DTR up. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "atlined/data/wire.h"
#include "atlined/modem.h"
#include "atlined/util.h"

/* Enough for the kernel to leave a stale data mode with "+++". */
#define FIRST_TIMEOUT_MS	15000

struct wire {
	const struct wire_ops *ops;
	unsigned int cid;
	struct atline_tty *tty;
	struct at_channel at;
	uint64_t dial_token;
	bool connected, left_open;
	struct timer timer;
	char words[256];
};

static void release(struct wire *wire)
{
	timer_stop(&wire->timer);
	at_close(&wire->at, "");
	atline_tty_detach(wire->tty);
	wire->tty = NULL;
	wire->dial_token = 0;
}

static void in_step(struct modem *modem, const struct at_result *result);

static void dial_done(struct modem *modem, const struct at_result *result)
{
	struct wire *wire = modem->wire;
	char path[PATH_MAX];

	wire->dial_token = 0;
	if (wire->left_open && strstr(result->final, "ERROR")) {
		wire->left_open = false;
		at_submit(&wire->at, &(struct at_command){ .text = "ATH", .done = in_step });
	} else if (result->status == ATLINE_STATUS_TIMEOUT) {
		wire->ops->failed(modem, WIRE_TIMEOUT, NULL,
				  "the data call got no answer; check the service");
	} else if (!result->ok || !starts_with(result->final, "CONNECT")) {
		snprintf(wire->words, sizeof(wire->words),
			 "the data call was refused (%s); check the SIM, the service and the APN",
			 result->final);
		wire->ops->failed(modem, WIRE_REFUSED, result->final, wire->words);
	} else if (!realpath(modem->config->data_port, path)) {
		wire->ops->failed(modem, WIRE_BROKEN, NULL, "the data port has gone");
	} else {
		at_suspend(&wire->at);
		ioctl(atline_tty_get_fd(wire->tty), TIOCNXCL);
		wire->connected = true;
		wire->ops->ppp_ready(modem, path);
	}
}

static void in_step(struct modem *modem, const struct at_result *result)
{
	struct wire *wire = modem->wire;
	char command[32];

	if (result->status == ATLINE_STATUS_TIMEOUT) {
		snprintf(wire->words, sizeof(wire->words),
			 "%s does not answer; check that --data-port is an AT port of this modem",
			 modem->config->data_port);
		wire->ops->failed(modem, WIRE_TIMEOUT, NULL, wire->words);
		return;
	}
	snprintf(command, sizeof(command), "ATD*99***%u#", wire->cid);
	wire->dial_token = at_submit(&wire->at, &(struct at_command){
		.text = command, .flags = ATLINE_REQ_EXCLUSIVE, .done = dial_done,
	});
}

static void begin(void *data)
{
	static const struct at_hooks no_hooks;
	struct modem *modem = data;
	struct wire *wire = modem->wire;

	if (!modem->config->data_port) {
		wire->ops->failed(modem, WIRE_BROKEN, NULL, "there is no data port");
		return;
	}
	wire->tty = atline_tty_attach(modem->config->data_port, modem->config->speed, 0);
	if (!wire->tty || !at_open(&wire->at, modem, atline_tty_get_device(wire->tty), &no_hooks)) {
		l_strlcpy(wire->words, atline_last_error(), sizeof(wire->words));
		wire->ops->failed(modem, WIRE_BROKEN, NULL, wire->words);
		return;
	}
	at_submit(&wire->at, &(struct at_command){
		.text = "ATE0", .flags = ATLINE_REQ_SYNC, .timeout_ms = FIRST_TIMEOUT_MS,
		.done = in_step,
	});
}

void wire_start(struct modem *modem, unsigned int cid, const struct wire_ops *ops)
{
	modem->wire->ops = ops;
	modem->wire->cid = cid;
	timer_start(&modem->wire->timer, 0, begin, modem);
}

void wire_pppd_started(struct modem *modem __always_unused)
{
}

static void report_stopped(void *data)
{
	struct modem *modem = data;

	modem->wire->ops->stopped(modem);
}

void wire_stop(struct modem *modem, bool terminated)
{
	struct wire *wire = modem->wire;

	if (wire->connected)
		wire->left_open = !terminated;
	wire->connected = false;
	at_abort(&wire->at, wire->dial_token);
	release(wire);
	timer_start(&wire->timer, 0, report_stopped, modem);
}

bool wire_takes_commands(const struct modem *modem __always_unused)
{
	return true;
}

void wire_create(struct modem *modem)
{
	modem->wire = l_new(struct wire, 1);
}

void wire_destroy(struct modem *modem)
{
	release(modem->wire);
	l_free(modem->wire);
}
