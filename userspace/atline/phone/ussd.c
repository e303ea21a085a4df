// SPDX-License-Identifier: GPL-2.0
/* "atline ussd". No message here quotes an operand: a code may hold a PIN. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "atline/phone/client.h"
#include "common/text.h"

static bool at_menu;

static void show_answer(struct json_object *reply)
{
	const char *text = json_get_string(reply, "text") ?: "";

	at_menu = strcmp(json_get_string(reply, "state") ?: "", "menu") == 0;
	if (common.json) {
		json_print(stdout, reply);
		return;
	}
	while (*text) {
		size_t len = strcspn(text, "\n");

		text_print(stdout, text, len);
		putchar('\n');
		text += len + (text[len] == '\n');
	}
	fflush(stdout);
}

static void show_state(struct json_object *reply)
{
	if (!common.json) {
		print_value(json_get(reply, "state", json_type_string));
		putchar('\n');
	}
	show_answer(reply);
}

static int submit(const char *method, const char *key, const char *text)
{
	struct json_object *parameters = json_object_new_object();

	json_set_string(parameters, key, text);
	return daemon_call(method, parameters, show_answer);
}

static int cancel(void)
{
	return daemon_call("org.atline.ussd.Cancel", NULL, show_quietly);
}

/* At a terminal, walk the menus until the network or an empty line ends the session. */
static int converse(int status)
{
	char line[1024];

	while (status == EXIT_DONE && at_menu && !common.json) {
		if (!isatty(STDIN_FILENO)) {
			fputs("Go on with 'atline ussd reply TEXT' or 'atline ussd cancel'.\n",
			      stderr);
			break;
		}
		fputs("> ", stderr);
		if (!fgets(line, sizeof(line), stdin) || *line == '\n')
			return cancel();
		line[strcspn(line, "\n")] = '\0';
		status = submit("org.atline.ussd.Reply", "text", line);
	}
	return status;
}

static int run(int argc, char **argv)
{
	const char *verb;
	int count;

	next_option(argc, argv, NULL);
	count = argc - optind;
	verb = count ? argv[optind] : "";
	if (count == 1 && strcmp(verb, "cancel") == 0)
		return cancel();
	if (count == 1 && strcmp(verb, "status") == 0)
		return daemon_call("org.atline.ussd.Get", NULL, show_state);
	if (count == 2 && strcmp(verb, "reply") == 0)
		return converse(submit("org.atline.ussd.Reply", "text", argv[optind + 1]));
	if (count == 2 ? strcmp(verb, "send") == 0 : count == 1 && !strpbrk(verb, "rs"))
		return converse(submit("org.atline.ussd.Send", "code", argv[argc - 1]));
	usage_error("'ussd' takes a CODE in quotes, such as '*100#', or %s",
		    "'reply TEXT', 'cancel' or 'status'");
}

const struct command ussd_command = {
	.name = "ussd",
	.summary = "run a USSD or MMI code, such as *100# or *#06#",
	.usage = "usage: atline ussd OPERATION\n"
		 "\n"
		 "  [send] CODE  run a code; quote it, since shells act on * and #\n"
		 "  reply TEXT   answer the menu that is open\n"
		 "  cancel       end the session\n"
		 "  status       show the session's state and the network's last text\n"
		 "\n"
		 "At a terminal a menu asks for its reply; an empty line ends the session.\n",
	.run = run,
};
