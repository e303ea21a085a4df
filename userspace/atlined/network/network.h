/* SPDX-License-Identifier: GPL-2.0 */
/* Registration in each domain, merged into one service state. */
#ifndef ATLINED_NETWORK_NETWORK_H
#define ATLINED_NETWORK_NETWORK_H

#include "atlined/network/parse.h"
#include "atlined/topic.h"

extern const struct topic network_topic;

enum service_state network_get_service(const struct modem *modem);

#endif
