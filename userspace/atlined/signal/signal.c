// SPDX-License-Identifier: GPL-2.0
#include "atlined/signal/signal.h"

const struct topic signal_topic = {
	.name = "signal",
};
