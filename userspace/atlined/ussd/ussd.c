// SPDX-License-Identifier: GPL-2.0
#include "atlined/ussd/ussd.h"

const struct topic ussd_topic = {
	.name = "ussd",
};
