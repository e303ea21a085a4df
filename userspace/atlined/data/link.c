// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "atlined/data/link.h"

const char *link_state_name(enum link_state state)
{
	static const char *const names[] = {
		[LINK_IDLE] = "idle",
		[LINK_CONNECTING] = "connecting",
		[LINK_CONNECTED] = "connected",
		[LINK_DISCONNECTING] = "disconnecting",
		[LINK_FAILED] = "failed",
	};

	return names[state];
}

bool link_is_down(const struct link *link)
{
	return link->state == LINK_IDLE || link->state == LINK_FAILED;
}

static bool is_running(const struct link *link)
{
	return link->state == LINK_CONNECTING || link->state == LINK_CONNECTED || link->falling;
}

static void set_state(struct link *link, enum link_state state)
{
	if (state == link->state)
		return;
	link->state = state;
	link->ops->changed(link->data);
}

static void stop(struct link *link)
{
	link->falling = false;
	set_state(link, LINK_DISCONNECTING);
	link->ops->stop(link->data);
}

static void set_fault(struct link *link, enum link_fault fault, const char *reason)
{
	link->fault = fault;
	snprintf(link->reason, sizeof(link->reason), "%s", reason);
}

void link_up(struct link *link, uint64_t now)
{
	if (!link_is_down(link))
		return;
	link->started_ms = now;
	set_fault(link, LINK_FAULT_NONE, "");
	set_state(link, LINK_CONNECTING);
	link->ops->start(link->data);
}

void link_down(struct link *link)
{
	set_fault(link, LINK_FAULT_NONE, "");
	if (is_running(link))
		stop(link);
	else if (link_is_down(link))
		set_state(link, LINK_IDLE);
}

void link_abort(struct link *link, enum link_fault fault, const char *reason)
{
	if (!is_running(link))
		return;
	set_fault(link, fault, reason);
	stop(link);
}

void link_bearer_up(struct link *link)
{
	if (!is_running(link))
		return;
	link->falling = false;
	set_state(link, LINK_CONNECTED);
}

void link_bearer_down(struct link *link)
{
	if (link->state != LINK_CONNECTED)
		return;
	link->falling = true;
	set_state(link, LINK_DISCONNECTING);
}

void link_bearer_ended(struct link *link, enum link_fault fault, const char *reason)
{
	/* If it was told to stop, the reason for that is the one that matters. */
	if (is_running(link))
		set_fault(link, fault ?: LINK_FAULT_OTHER, reason);
	link->falling = false;
	set_state(link, link->fault ? LINK_FAILED : LINK_IDLE);
}

uint64_t link_deadline(const struct link *link)
{
	return link->state == LINK_CONNECTING ? link->started_ms + LINK_CONNECT_MS : LINK_NEVER;
}

void link_tick(struct link *link, uint64_t now)
{
	if (now >= link_deadline(link))
		link_abort(link, LINK_FAULT_TIMEOUT,
			   "the link did not come up in time; check the service and the APN");
}
