// SPDX-License-Identifier: GPL-2.0
#include "atlined/sms/sms.h"

/* 27.005 3.4.1: store each message and send +CMTI. Modems differ in the <mode> they take. */
static const struct setting settings[] = {
	{ { "AT+CNMI=2,1,0,0,0", "AT+CNMI=1,1,0,0,0", "AT+CNMI=3,1,0,0,0" } },
	{}
};

const struct topic sms_topic = {
	.name = "sms",
	.settings = settings,
};
