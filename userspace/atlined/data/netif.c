// SPDX-License-Identifier: GPL-2.0
/*
 * An event is only the cue to look at the interface. So an overrun loses nothing,
 * and neither does a change from before its name was known.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "atlined/data/netif.h"
#include "atlined/util.h"

#include <linux/rtnetlink.h>

static void read_address(const char *name, char address[INET_ADDRSTRLEN])
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = {};
	struct sockaddr_in local;

	*address = '\0';
	if (fd < 0)
		return;
	l_strlcpy(request.ifr_name, name, sizeof(request.ifr_name));
	if (!ioctl(fd, SIOCGIFFLAGS, &request) && (request.ifr_flags & IFF_UP) &&
	    !ioctl(fd, SIOCGIFADDR, &request)) {
		memcpy(&local, &request.ifr_addr, sizeof(local));
		inet_ntop(AF_INET, &local.sin_addr, address, INET_ADDRSTRLEN);
	}
	close(fd);
}

static void look(void *data, uint32_t events __always_unused)
{
	struct netif *netif = data;
	char address[INET_ADDRSTRLEN];

	while (recv(netif->watch.fd, NULL, 0, MSG_TRUNC) >= 0 || errno == ENOBUFS)
		;
	read_address(netif->name, address);
	if (strcmp(address, netif->address) == 0)
		return;
	l_strlcpy(netif->address, address, sizeof(netif->address));
	netif->changed(netif->data);
}

bool netif_start(struct netif *netif, const char *name, void (*changed)(void *data), void *data)
{
	struct sockaddr_nl groups = {
		.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR,
	};
	int fd;

	netif_stop(netif);
	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE);
	if (fd < 0)
		return false;
	if (bind(fd, (struct sockaddr *)&groups, sizeof(groups))) {
		close(fd);
		return false;
	}

	*netif = (struct netif){ .changed = changed, .data = data };
	l_strlcpy(netif->name, name, sizeof(netif->name));
	watch_start(&netif->watch, fd, EPOLLIN, look, netif);
	look(netif, 0);
	return true;
}

void netif_stop(struct netif *netif)
{
	if (netif->watch.ready) {
		watch_stop(&netif->watch);
		close(netif->watch.fd);
	}
	*netif = (struct netif){};
}
