// SPDX-License-Identifier: GPL-2.0
/* The SIM: its presence, its PIN and the files that the host reads. */
#include "sim.h"

#define ICCID "8944000000000000019"
#define PUK "12345678"
#define PIN_TRIES 3
#define PUK_TRIES 10
#define EF_ECC 0x6fb7
#define ECC_RECORD_LEN 4

/* In the order of the "sim" control's choices. */
enum card_state { CARD_READY, CARD_ABSENT, CARD_PIN, CARD_PUK };

static struct {
	enum card_state state;
	bool pin_enabled;
	char pin[9];
	int pin_tries, puk_tries;
} card = { .pin = "1234", .pin_tries = PIN_TRIES, .puk_tries = PUK_TRIES };

/* 31.102 4.2.21: three bytes of swapped BCD and a category. */
static const struct {
	const char *number, *record;
} emergency_codes[] = {
	{ "112", "11F2FF00" },
	{ "999", "99F9FF00" },
};

enum result card_check(void)
{
	static const enum result errors[] = {
		[CARD_READY] = RES_OK,
		[CARD_ABSENT] = CME_NO_SIM,
		[CARD_PIN] = CME_PIN_REQUIRED,
		[CARD_PUK] = CME_PUK_REQUIRED,
	};

	return errors[card.state];
}

/* 22.101 10.1.1 */
bool card_is_emergency(const char *number)
{
	static const char *const without_card[] = { "000", "08", "110", "999", "118", "119" };

	if (!strcmp(number, "112") || !strcmp(number, "911"))
		return true;
	for (size_t i = 0; card.state == CARD_ABSENT && i < ARRAY_SIZE(without_card); i++) {
		if (!strcmp(number, without_card[i]))
			return true;
	}
	for (size_t i = 0; card.state != CARD_ABSENT && i < ARRAY_SIZE(emergency_codes); i++) {
		if (!strcmp(number, emergency_codes[i].number))
			return true;
	}
	return false;
}

static void set_state(enum card_state state)
{
	static const char *const names[] = { "READY", "NOT READY", "SIM PIN", "SIM PUK" };

	if (state == card.state)
		return;
	card.state = state;
	urc("+CPIN: %s", names[state]);
	modem_service_changed();
}

static enum result cpin_read(struct port *port)
{
	if (card.state == CARD_ABSENT)
		return CME_NO_SIM;
	if (card.state == CARD_READY)
		return answer(port, "+CPIN: READY");
	return answer(port, "+CPIN: SIM %s", card.state == CARD_PIN ? "PIN" : "PUK");
}

static enum result unlock(void)
{
	card.pin_tries = PIN_TRIES;
	card.puk_tries = PUK_TRIES;
	set_state(CARD_READY);
	return RES_OK;
}

static enum result enter_puk(const char *puk, const char *pin)
{
	size_t len = strlen(pin);

	if (len < 4 || len >= sizeof(card.pin) || strspn(pin, "0123456789") != len)
		return CME_PUK_REQUIRED;
	if (!card.puk_tries)
		return CME_NOT_ALLOWED;
	if (strcmp(puk, PUK) != 0) {
		card.puk_tries--;
		return CME_BAD_PASSWORD;
	}
	memcpy(card.pin, pin, len + 1);
	return unlock();
}

static enum result cpin_set(struct port *port __unused, struct args *args)
{
	const char *code = arg_str(args, 0, NULL);

	if (args->bad)
		return RES_ERROR;
	if (card.state == CARD_PUK)
		return enter_puk(code, arg_str(args, 1, ""));
	if (card.state != CARD_PIN)
		return card.state == CARD_ABSENT ? CME_NO_SIM : CME_NOT_ALLOWED;
	if (!strcmp(code, card.pin))
		return unlock();
	if (!--card.pin_tries)
		set_state(CARD_PUK);
	return CME_BAD_PASSWORD;
}

/* EF_ECC needs no PIN. Status words and the file's description are TS 102 221's. */
static enum result crsm_set(struct port *port, struct args *args)
{
	enum { READ_RECORD = 178, GET_RESPONSE = 192 };
	const int records = ARRAY_SIZE(emergency_codes);
	int command = arg_int(args, 0, 0, 255, REQUIRED);
	int file = arg_int(args, 1, 0, 0xffff, 0);
	int record = arg_int(args, 2, 0, 255, 0);
	int len = arg_int(args, 4, 0, 255, 0);

	if (args->bad)
		return RES_ERROR;
	if (card.state == CARD_ABSENT)
		return CME_NO_SIM;
	if (file != EF_ECC)
		return answer(port, "+CRSM: 106,130");
	if (command == GET_RESPONSE)
		return answer(port, "+CRSM: 144,0,\"621282054221%04X%02X8302%04X8A01058002%04X\"",
			      ECC_RECORD_LEN, records, EF_ECC, records * ECC_RECORD_LEN);
	if (command != READ_RECORD)
		return answer(port, "+CRSM: 105,129");
	if (record < 1 || record > records)
		return answer(port, "+CRSM: 106,131");
	if (len && len != ECC_RECORD_LEN)
		return answer(port, "+CRSM: 108,%d", ECC_RECORD_LEN);
	return answer(port, "+CRSM: 144,0,\"%s\"", emergency_codes[record - 1].record);
}

static void ctl_sim(struct request *req)
{
	enum card_state state = req_choice(req, "ready|absent|pin|puk", REQUIRED);

	if (!req_done(req))
		return;
	card.pin_enabled = state == CARD_PIN || state == CARD_PUK;
	card.pin_tries = state == CARD_PUK ? 0 : PIN_TRIES;
	card.puk_tries = PUK_TRIES;
	set_state(state);
}

static void card_reboot(void)
{
	if (card.state == CARD_READY && card.pin_enabled)
		card.state = CARD_PIN;
}

static const struct command commands[] = {
	{ "+CPIN", .read = cpin_read, .set = cpin_set },
	{ "+CRSM", .set = crsm_set },
	{ "+CIMI", .text = "001010123456789", .flags = NEED_SIM },
	{ "+CCID", .text = "+CCID: " ICCID, .flags = NEED_SIM },
	{ "+CNUM", .text = "+CNUM: ,\"+447700900000\",145", .flags = NEED_SIM },
	{}
};

const struct topic card_topic = {
	.commands = commands,
	.controls = (const struct control[]){
		{ "sim", "ready|absent|pin|puk", "change the SIM; its PIN is 1234", ctl_sim },
		{}
	},
	.reboot = card_reboot,
};
