/* SPDX-License-Identifier: GPL-2.0 */
/* Why a network refuses a data call. No I/O. */
#ifndef ATLINED_DATA_REFUSAL_H
#define ATLINED_DATA_REFUSAL_H

/*
 * If a final result or the text of +CEER tells of a refusal that waiting is unlikely
 * to cure: what to do about it. Otherwise NULL.
 */
const char *refusal_advice(const char *text);

#endif
