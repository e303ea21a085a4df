// SPDX-License-Identifier: GPL-2.0
#include <strings.h>

#include "atlined/fields.h"
#include "atlined/sim/parse.h"
#include "atlined/util.h"

const char *sim_state_name(enum sim_state state)
{
	static const char *const names[] = {
		[SIM_UNKNOWN] = "unknown",
		[SIM_BUSY] = "busy",
		[SIM_ABSENT] = "absent",
		[SIM_FAILED] = "failed",
		[SIM_PIN] = "pin",
		[SIM_PUK] = "puk",
		[SIM_NETWORK_LOCK] = "network-lock",
		[SIM_LOCKED] = "locked",
		[SIM_READY] = "ready",
	};

	return names[state];
}

/* The codes of 27.007 8.3, and the errors of 9.2.1 and of 27.005 3.2.5. */
static const struct {
	const char *text;
	enum sim_state state;
} words[] = {
	{ "READY", SIM_READY },
	/* The second PIN guards only a few files. */
	{ "SIM PIN2", SIM_READY }, { "SIM PUK2", SIM_READY },
	{ "SIM PIN", SIM_PIN }, { "11", SIM_PIN }, { "311", SIM_PIN },
	{ "SIM PIN required", SIM_PIN },
	{ "SIM PUK", SIM_PUK }, { "12", SIM_PUK }, { "316", SIM_PUK },
	{ "SIM PUK required", SIM_PUK },
	{ "PH-NET PIN", SIM_NETWORK_LOCK }, { "PH-NET PUK", SIM_NETWORK_LOCK },
	{ "NOT INSERTED", SIM_ABSENT }, { "SIM REMOVED", SIM_ABSENT },
	{ "10", SIM_ABSENT }, { "310", SIM_ABSENT }, { "SIM not inserted", SIM_ABSENT },
	{ "13", SIM_FAILED }, { "313", SIM_FAILED }, { "SIM failure", SIM_FAILED },
	{ "15", SIM_FAILED }, { "315", SIM_FAILED }, { "SIM wrong", SIM_FAILED },
};

enum sim_state parse_sim_state(const char *line)
{
	struct fields fields;
	char word[32];

	if (!fields_start(&fields, line, "+CPIN:") && !fields_start(&fields, line, "+CME ERROR:") &&
	    !fields_start(&fields, line, "+CMS ERROR:"))
		return SIM_BUSY;
	fields_string(&fields, word, sizeof(word));
	for (size_t i = 0; i < L_ARRAY_SIZE(words); i++)
		if (strcasecmp(word, words[i].text) == 0)
			return words[i].state;
	return starts_with(word, "PH-") ? SIM_LOCKED : SIM_BUSY;
}
