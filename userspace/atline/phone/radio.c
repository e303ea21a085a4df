// SPDX-License-Identifier: GPL-2.0
#include "atline/phone/client.h"

static int run(int argc, char **argv)
{
	next_option(argc, argv, NULL);
	return fail("this is not available yet");
}

const struct command radio_command = {
	.name = "radio",
	.summary = "not available yet",
	.usage = "",
	.run = run,
};
