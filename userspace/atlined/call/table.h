/* SPDX-License-Identifier: GPL-2.0 */
/* For the tracker alone: its table of calls, and comparing that with the modem's list. */
#ifndef ATLINED_CALL_TABLE_H
#define ATLINED_CALL_TABLE_H

#include "atlined/call/tracker.h"

void call_set_number(struct call *call, const char *number);
/* NULL if the table is full. Nobody hears of the call before table_announce(). */
struct call *table_add(struct tracker *tracker, enum call_state state, bool incoming, uint64_t now);
void table_announce(struct tracker *tracker, struct call *call);
void table_end(struct tracker *tracker, struct call *call, enum call_cause cause, uint64_t now);
/* Reject a ringing call, once it is listed, without showing it to anyone. */
void table_turn_away(struct call *call, enum call_cause cause, uint64_t now);
/* Turn the call away if its number, which must be known by now, is blocked. */
void table_screen(struct tracker *tracker, struct call *call, uint64_t now);
void table_take_caller(struct tracker *tracker, struct call *call, uint64_t now);

void compare_take_list(struct tracker *tracker, const struct call_entry *entries, size_t count);
/* Whether the list ends a call for a reason that only the network knows. */
bool compare_needs_cause(struct tracker *tracker, uint64_t now);
void compare_apply(struct tracker *tracker, uint64_t now);

#endif
