// SPDX-License-Identifier: GPL-2.0
#include "atlined/ussd/ussd.h"
#include "atlined/util.h"

bool mmi_run(struct modem *modem __always_unused, const char *dialed __always_unused,
	     struct request *request __always_unused)
{
	return false;
}

const struct topic ussd_topic = {
	.name = "ussd",
};
