/* SPDX-License-Identifier: GPL-2.0 */
/* Running pppd, and what it tells. */
#ifndef ATLINED_DATA_PPPD_H
#define ATLINED_DATA_PPPD_H

#include <stdbool.h>
#include <stddef.h>

#include "atlined/child.h"

/* On a tty that has just said CONNECT. @options has all but the arguments. */
struct child *pppd_start(const char *tty, struct child_options options);
/* If this line of its output names the interface: that name. Otherwise NULL. */
const char *pppd_parse_interface(const char *line);
/* A status from wait(), in words. */
const char *pppd_explain(int status);

#endif
