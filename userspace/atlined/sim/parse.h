/* SPDX-License-Identifier: GPL-2.0 */
/* The SIM's state, from what the modem says of it. No I/O. */
#ifndef ATLINED_SIM_PARSE_H
#define ATLINED_SIM_PARSE_H

enum sim_state {
	SIM_UNKNOWN,		/* not asked yet */
	SIM_BUSY,		/* the modem cannot tell yet */
	SIM_ABSENT,
	SIM_FAILED,
	SIM_PIN,
	SIM_PUK,
	SIM_NETWORK_LOCK,
	SIM_LOCKED,		/* by some other code */
	SIM_READY,
};

const char *sim_state_name(enum sim_state state);
/* A "+CPIN:" line, or the final result of a failed +CPIN?. Anything else is SIM_BUSY. */
enum sim_state parse_sim_state(const char *line);

#endif
