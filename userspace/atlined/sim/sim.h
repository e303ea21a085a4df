/* SPDX-License-Identifier: GPL-2.0 */
/* The SIM's state. */
#ifndef ATLINED_SIM_SIM_H
#define ATLINED_SIM_SIM_H

#include "atlined/sim/parse.h"
#include "atlined/topic.h"

extern const struct topic sim_topic;

enum sim_state sim_get_state(const struct modem *modem);
/* NULL while unknown. NOTICE_IDENTITY follows a change. */
const char *sim_get_imsi(const struct modem *modem);
const char *sim_get_iccid(const struct modem *modem);
const char *sim_get_mcc(const struct modem *modem);
const char *sim_get_mnc(const struct modem *modem);

#endif
