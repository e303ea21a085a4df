/* SPDX-License-Identifier: GPL-2.0 */
/* Parsers for registration and the operator. No I/O. */
#ifndef ATLINED_NETWORK_PARSE_H
#define ATLINED_NETWORK_PARSE_H

#include <stdbool.h>

/* From worst to best, so that the best of several domains is the greatest. */
enum service_state {
	SERVICE_NONE,
	SERVICE_SEARCHING,
	SERVICE_DENIED,
	SERVICE_EMERGENCY,
	SERVICE_ROAMING,
	SERVICE_HOME,
};

struct registration {
	enum service_state state;
	bool has_mode;			/* it has an answer's shape, with <n> first */
	bool has_location;
	unsigned long long area, cell;
	int technology;			/* <AcT>, or -1 */
};

struct operator {
	char name[96];			/* or the MCC and MNC; empty if there is none */
	int technology;
};

static inline bool service_is_registered(enum service_state state)
{
	return state >= SERVICE_ROAMING;
}

const char *service_state_name(enum service_state state);
/* An answer or an unsolicited result with @prefix, such as "+CEREG:". */
bool parse_registration(const char *line, const char *prefix, struct registration *out);
/* The answer to +COPS? */
bool parse_operator(const char *line, struct operator *out);

#endif
