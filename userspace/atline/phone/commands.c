// SPDX-License-Identifier: GPL-2.0
#include "atline/phone/client.h"

const struct command *const phone_commands[] = {
	&status_command,
	&watch_command,
	&call_command,
	&data_command,
	NULL
};
