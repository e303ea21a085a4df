/* SPDX-License-Identifier: GPL-2.0 */
/* Why a call ended. No I/O. */
#ifndef ATLINED_CALL_CAUSE_H
#define ATLINED_CALL_CAUSE_H

enum call_cause {
	CAUSE_NONE,
	/* Our own doing. */
	CAUSE_MISSED,
	CAUSE_REJECTED,
	CAUSE_BLOCKED,
	CAUSE_LOCAL,
	CAUSE_TRANSFERRED,
	CAUSE_MODEM_LOST,
	/* The network's. */
	CAUSE_REMOTE,
	CAUSE_BUSY,
	CAUSE_NO_ANSWER,
	CAUSE_DECLINED,
	CAUSE_CONGESTION,
	CAUSE_BARRED,
	CAUSE_INVALID_NUMBER,
	CAUSE_UNREACHABLE,
	CAUSE_OUT_OF_SERVICE,
	CAUSE_CREDIT_LIMIT,
	CAUSE_NETWORK,
	CAUSE_FAILED,
};

const char *call_cause_name(enum call_cause cause);
/* A "+CEER:" line, which may be NULL. CAUSE_NONE if it tells nothing. */
enum call_cause parse_ceer(const char *line);
/* A result such as BUSY. CAUSE_NONE for NO CARRIER, which leaves it to +CEER. */
enum call_cause parse_call_result(const char *result);

#endif
