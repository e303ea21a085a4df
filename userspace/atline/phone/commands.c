// SPDX-License-Identifier: GPL-2.0
#include <stddef.h>

#include "atline/tool.h"

const struct command *const phone_commands[] = { NULL };
