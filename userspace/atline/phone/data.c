// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "atline/phone/client.h"

static const char *apn;

static void show_link(struct json_object *reply)
{
	if (common.json) {
		json_print(stdout, reply);
		return;
	}
	fputs("connected, ", stdout);
	print_members(reply, NULL);
}

static int up(int argc __attribute__((unused)), char **argv __attribute__((unused)))
{
	struct json_object *parameters = json_object_new_object();

	json_set_string(parameters, "apn", apn);
	return daemon_call("org.atline.data.Up", parameters, show_link);
}

static int down(int argc __attribute__((unused)), char **argv __attribute__((unused)))
{
	if (apn)
		usage_error("--apn goes with 'data up'");
	return daemon_call("org.atline.data.Down", NULL, show_quietly);
}

static const struct verb verbs[] = {
	{ "up", "no operands; give an APN with --apn", 0, 0, up },
	{ "down", NULL, 0, 0, down },
	{}
};

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "apn", required_argument, NULL, 'a' },
		{}
	};

	while (next_option(argc, argv, options) == 'a')
		apn = optarg;
	return run_verb(argc, argv, verbs);
}

const struct command data_command = {
	.name = "data",
	.summary = "bring mobile data up or down",
	.usage = "usage: atline data up [--apn APN]\n"
		 "       atline data down\n"
		 "'up' returns when the link carries packets. The APN is atlined's by default,\n"
		 "or else the one that the modem holds.\n",
	.run = run,
};
