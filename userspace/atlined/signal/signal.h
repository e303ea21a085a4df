/* SPDX-License-Identifier: GPL-2.0 */
/* Signal strength. */
#ifndef ATLINED_SIGNAL_SIGNAL_H
#define ATLINED_SIGNAL_SIGNAL_H

#include "atlined/topic.h"

extern const struct topic signal_topic;

#endif
