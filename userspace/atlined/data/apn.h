/* SPDX-License-Identifier: GPL-2.0 */
/* Access point names. No I/O. */
#ifndef ATLINED_DATA_APN_H
#define ATLINED_DATA_APN_H

/* 23.003 9.1 */
#define APN_MAX 100

/* Returns NULL if @apn is safe between quotes in a command, or what is wrong. */
const char *apn_check(const char *apn);

#endif
