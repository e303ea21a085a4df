/* SPDX-License-Identifier: GPL-2.0 */
/* What netdev.c needs of a modem's answers and of the kernel. */
#ifndef ATLINED_DATA_NETDEV_H
#define ATLINED_DATA_NETDEV_H

#include "atlined/data/wire.h"

/* Fill in the family that a +CGCONTRDP line gives, if it is for @cid and is the first. No I/O. */
void netdev_parse_context(const char *line, unsigned int cid, struct wire_interface *interface);
/* @pattern with each "{cid}" replaced, for the caller to free. */
char *netdev_expand(const char *pattern, unsigned int cid);

/* These return 0 or a negative errno. Taking an interface down removes its addresses too. */
int netdev_set_up(const char *name, bool up);
int netdev_add_addresses(const struct wire_interface *interface);

#endif
