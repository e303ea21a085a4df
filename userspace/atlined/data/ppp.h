/* SPDX-License-Identifier: GPL-2.0 */
/* The bearer that dials on a second tty and hands it to pppd. */
#ifndef ATLINED_DATA_PPP_H
#define ATLINED_DATA_PPP_H

#include "atlined/at.h"
#include "atlined/data/apn.h"
#include "atlined/data/link.h"
#include "atlined/data/netif.h"

struct ppp {
	struct modem *modem;
	struct link *link;	/* gets the reports */
	struct atline_tty *tty;
	struct at_channel at;
	struct child *pppd;
	struct netif netif;
	char apn[APN_MAX + 1];
	uint64_t dial_token;
	bool left_open;		/* the last pppd died without ending its call */
	/* The end, reported from the main loop. */
	struct timer end_timer;
	enum link_fault fault;
	char reason[200];
};

/* An empty @apn leaves the modem's own. */
void ppp_start(struct ppp *ppp, const char *apn);
void ppp_stop(struct ppp *ppp);
/* Give everything back, with no report. pppd must have exited. */
void ppp_release(struct ppp *ppp);

#endif
