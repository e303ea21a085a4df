/* SPDX-License-Identifier: GPL-2.0 */
/* For the tracker alone: its table of calls, and comparing that with the modem's list. */
#ifndef ATLINED_CALL_TABLE_H
#define ATLINED_CALL_TABLE_H

#include "atlined/call/tracker.h"

void call_set_number(struct call *call, const char *number);
/* NULL if the table is full. Nobody hears of the call before table_announce(). */
struct call *table_add(struct tracker *tracker, enum call_state state, bool incoming, uint64_t now);
void table_announce(struct tracker *tracker, struct call *call);
void table_end(struct tracker *tracker, struct call *call);
void table_compare(struct tracker *tracker, const struct call_entry *entries, size_t count,
		   uint64_t now);

#endif
