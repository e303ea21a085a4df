// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>

#include "atline/phone/client.h"

static void show_id(struct json_object *reply)
{
	if (common.json)
		json_print(stdout, reply);
	else
		printf("call %lld\n", (long long)json_get_int(reply, "id"));
}

static int dial(int argc __attribute__((unused)), char **argv)
{
	struct json_object *parameters = json_object_new_object();

	json_set_string(parameters, "number", argv[0]);
	return daemon_call("org.atline.Call.Dial", parameters, show_id);
}

static int answer(int argc __attribute__((unused)), char **argv __attribute__((unused)))
{
	return daemon_call("org.atline.Call.Answer", NULL, show_id);
}

static int hangup(int argc, char **argv)
{
	struct json_object *id = NULL;

	if (argc)
		id = json_object_new_int64((int64_t)parse_number("ID", argv[0], 0, UINT_MAX));
	return daemon_call("org.atline.Call.Hangup", json_wrap("id", id), show_quietly);
}

static void show_calls(struct json_object *reply)
{
	static const char *const skip[] = { "id", NULL };
	struct json_object *calls = json_get(reply, "calls", json_type_array);

	if (common.json) {
		json_print(stdout, calls);
		return;
	}
	if (!json_length(calls))
		puts("no calls");
	for (size_t i = 0; i < json_length(calls); i++) {
		struct json_object *call = json_object_array_get_idx(calls, i);

		printf("call %lld: ", (long long)json_get_int(call, "id"));
		print_members(call, skip);
	}
}

static int list(int argc __attribute__((unused)), char **argv __attribute__((unused)))
{
	return daemon_call("org.atline.Call.List", NULL, show_calls);
}

static const struct verb verbs[] = {
	{ "dial", "one NUMBER; quote it if it has spaces", 1, 1, dial },
	{ "answer", NULL, 0, 0, answer },
	{ "hangup", "at most one ID", 0, 1, hangup },
	{ "list", NULL, 0, 0, list },
	{}
};

static int run(int argc, char **argv)
{
	next_option(argc, argv, NULL);
	return run_verb(argc, argv, verbs);
}

const struct command call_command = {
	.name = "call",
	.summary = "dial, answer, end and list voice calls",
	.usage = "usage: atline call OPERATION\n"
		 "\n"
		 "  dial NUMBER  start a call\n"
		 "  answer       take the call that is ringing or waiting\n"
		 "  hangup [ID]  end or reject one call, or all\n"
		 "  list         show the live calls\n",
	.run = run,
};
