/* SPDX-License-Identifier: GPL-2.0 */
/* Learning from rtnetlink when a network interface can carry packets. */
#ifndef ATLINED_DATA_NETIF_H
#define ATLINED_DATA_NETIF_H

#include <net/if.h>
#include <netinet/in.h>

#include "atlined/loop.h"

struct netif {
	char name[IFNAMSIZ];
	char address[INET_ADDRSTRLEN];	/* set while it is up and has one */
	void (*changed)(void *data);	/* @address has */
	void *data;
	struct watch watch;
};

/* False with errno set on failure. @changed may be called at once. */
bool netif_start(struct netif *netif, const char *name, void (*changed)(void *data), void *data);
void netif_stop(struct netif *netif);

#endif
