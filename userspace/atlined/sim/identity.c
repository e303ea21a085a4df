// SPDX-License-Identifier: GPL-2.0
#include "atlined/sim/sim.h"
#include "atlined/util.h"

const char *sim_get_imsi(const struct modem *modem __always_unused)
{
	return NULL;
}

const char *sim_get_iccid(const struct modem *modem __always_unused)
{
	return NULL;
}

const char *sim_get_mcc(const struct modem *modem __always_unused)
{
	return NULL;
}

const char *sim_get_mnc(const struct modem *modem __always_unused)
{
	return NULL;
}
