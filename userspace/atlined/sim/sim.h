/* SPDX-License-Identifier: GPL-2.0 */
/* The SIM's state. */
#ifndef ATLINED_SIM_SIM_H
#define ATLINED_SIM_SIM_H

#include "atlined/sim/parse.h"
#include "atlined/topic.h"

extern const struct topic sim_topic;

enum sim_state sim_get_state(const struct modem *modem);

#endif
