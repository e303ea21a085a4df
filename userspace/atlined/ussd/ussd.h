/* SPDX-License-Identifier: GPL-2.0 */
/* USSD sessions and MMI codes. */
#ifndef ATLINED_USSD_USSD_H
#define ATLINED_USSD_USSD_H

#include "atlined/topic.h"

extern const struct topic ussd_topic;

#endif
