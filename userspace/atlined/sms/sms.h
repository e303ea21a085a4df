/* SPDX-License-Identifier: GPL-2.0 */
/* Has the modem announce new messages, which it keeps in its own store. */
#ifndef ATLINED_SMS_SMS_H
#define ATLINED_SMS_SMS_H

#include "atlined/topic.h"

extern const struct topic sms_topic;

#endif
