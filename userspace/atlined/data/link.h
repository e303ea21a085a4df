/* SPDX-License-Identifier: GPL-2.0 */
/* The data link's state machine. No I/O. */
#ifndef ATLINED_DATA_LINK_H
#define ATLINED_DATA_LINK_H

#include <stdbool.h>
#include <stdint.h>

#define LINK_NEVER	UINT64_MAX
/* From the request to the first packet. Dialling alone can take over a minute. */
#define LINK_CONNECT_MS	120000

enum link_state {
	LINK_IDLE,
	LINK_CONNECTING,	/* the bearer has been started */
	LINK_CONNECTED,		/* it carries packets */
	LINK_DISCONNECTING,	/* it has been told to stop, or is falling by itself */
	LINK_FAILED,		/* like idle, but nobody asked for that */
};

enum link_fault {
	LINK_FAULT_NONE,
	LINK_FAULT_REFUSED,
	LINK_FAULT_TIMEOUT,
	LINK_FAULT_OTHER,
};

/* A bearer is whatever carries the packets. It reports later, never from within these. */
struct link_ops {
	/* Leads to link_bearer_up(), perhaps, and always to link_bearer_ended(). */
	void (*start)(void *data);
	void (*stop)(void *data);
	void (*changed)(void *data);
};

struct link {
	const struct link_ops *ops;
	void *data;
	enum link_state state;
	bool falling;
	enum link_fault fault;	/* why it is ending or has ended */
	char reason[200];	/* the same in words, or empty */
	uint64_t started_ms;
};

const char *link_state_name(enum link_state state);
bool link_is_down(const struct link *link);

/* From the user. link_up() does nothing unless the link is down. */
void link_up(struct link *link, uint64_t now);
void link_down(struct link *link);
/* End the link because of a fault that the bearer may not have seen. */
void link_abort(struct link *link, enum link_fault fault, const char *reason);

void link_bearer_up(struct link *link);
/* It carries no packets now. It may come up again, or end and say why. */
void link_bearer_down(struct link *link);
void link_bearer_ended(struct link *link, enum link_fault fault, const char *reason);

/* When to call link_tick(), or LINK_NEVER. It changes only with the state. */
uint64_t link_deadline(const struct link *link);
void link_tick(struct link *link, uint64_t now);

#endif
