// SPDX-License-Identifier: GPL-2.0
/* Programs are built against these numbers, on 32 and 64 bits. Add to them; change none. */
#include <stddef.h>

#include <linux/atline.h>

#include <kselftest_harness.h>

#define PIN(expression, value) EXPECT_EQ((long long)(value), (long long)(expression))
#define FIELD(type, name, offset, size) do {			\
	PIN(offsetof(struct type, name), offset);		\
	PIN(sizeof(((struct type *)0)->name), size);		\
} while (0)

TEST(structures)
{
	PIN(sizeof(struct atline_submit), 256);
	FIELD(atline_submit, token, 0, 8);
	FIELD(atline_submit, command, 8, 8);
	FIELD(atline_submit, payload, 16, 8);
	FIELD(atline_submit, command_len, 24, 4);
	FIELD(atline_submit, payload_len, 28, 4);
	FIELD(atline_submit, flags, 32, 4);
	FIELD(atline_submit, timeout_ms, 36, 4);
	FIELD(atline_submit, queue_timeout_ms, 40, 4);
	FIELD(atline_submit, priority, 44, 2);
	FIELD(atline_submit, binary_field, 46, 2);
	FIELD(atline_submit, expect, 48, 32);
	FIELD(atline_submit, prompt, 80, 16);
	FIELD(atline_submit, finals, 96, 128);
	FIELD(atline_submit, reserved, 224, 32);
	PIN(sizeof(struct atline_record), 16);
	FIELD(atline_record, seq, 0, 8);
	FIELD(atline_record, len, 8, 4);
	FIELD(atline_record, type, 12, 2);
	FIELD(atline_record, flags, 14, 2);
	PIN(sizeof(struct atline_collect), 64);
	FIELD(atline_collect, token, 0, 8);
	FIELD(atline_collect, records, 8, 8);
	FIELD(atline_collect, seq, 16, 8);
	FIELD(atline_collect, size, 24, 4);
	FIELD(atline_collect, flags, 28, 4);
	FIELD(atline_collect, status, 32, 4);
	FIELD(atline_collect, answer_flags, 36, 4);
	FIELD(atline_collect, reserved, 40, 24);
	PIN(sizeof(struct atline_cancel), 16);
	FIELD(atline_cancel, token, 0, 8);
	FIELD(atline_cancel, flags, 8, 4);
	FIELD(atline_cancel, reserved, 12, 4);
	PIN(sizeof(struct atline_rule), 64);
	FIELD(atline_rule, type, 0, 4);
	FIELD(atline_rule, value, 4, 4);
	FIELD(atline_rule, pattern, 8, 48);
	FIELD(atline_rule, reserved, 56, 8);
}

TEST(constants)
{
	PIN(ATLINE_LDISC_DEFAULT, 29);
	PIN(ATLINE_MAX_PORTS, 256);
	PIN(ATLINE_MAX_CLIENTS, 1024);
	PIN(ATLINE_MAX_REQUESTS, 4096);
	PIN(ATLINE_MAX_CLIENT_BYTES, 4194304);
	PIN(ATLINE_MAX_COMMAND, 4096);
	PIN(ATLINE_MAX_PAYLOAD, 65536);
	PIN(ATLINE_MAX_LINE, 8192);
	PIN(ATLINE_MAX_ANSWER, 262144);
	PIN(ATLINE_MAX_RULES, 4096);
	PIN(ATLINE_MAX_TIMEOUT_MS, 3600000);
	PIN(ATLINE_MAX_GAP_MS, 10000);
	PIN(ATLINE_RING_MIN, 1024);
	PIN(ATLINE_RING_MAX, 4096);
	PIN(ATLINE_HOLD_COMMANDS, 32);
	PIN(ATLINE_HOLD_MS, 10000);
	PIN(ATLINE_HOLD_IDLE_MS, 2000);
	PIN(ATLINE_REQ_PAYLOAD, 1);
	PIN(ATLINE_REQ_COUNTED, 2);
	PIN(ATLINE_REQ_NO_FINAL, 4);
	PIN(ATLINE_REQ_HOLD, 8);
	PIN(ATLINE_REQ_EXCLUSIVE, 16);
	PIN(ATLINE_REQ_SYNC, 32);
	PIN(ATLINE_RECORD_AMBIGUOUS, 1);
	PIN(ATLINE_COLLECT_TOKEN, 1);
	PIN(ATLINE_COLLECT_WAIT, 2);
	PIN(ATLINE_ANSWER_SENT, 1);
	PIN(ATLINE_ANSWER_ECHOED, 2);
	PIN(ATLINE_ANSWER_PROMPTED, 4);
	PIN(ATLINE_ANSWER_HELD, 8);
	PIN(ATLINE_CANCEL_ABORT, 1);
	PIN(ATLINE_CLIENT_URCS, 1);
	PIN(ATLINE_CLIENT_OWNER, 2);
	PIN(ATLINE_IOC_MAGIC, 167);
	PIN(ATLINE_GENL_VERSION, 1);
	PIN(ATLINE_PRIORITY_LOW, -1);
	PIN(ATLINE_PRIORITY_NORMAL, 0);
	PIN(ATLINE_PRIORITY_URGENT, 1);
	PIN(ATLINE_STATUS_OK, 0);
	PIN(ATLINE_STATUS_ERROR, 1);
	PIN(ATLINE_STATUS_TIMEOUT, 2);
	PIN(ATLINE_STATUS_RESET, 3);
	PIN(ATLINE_STATUS_HANGUP, 4);
	PIN(ATLINE_STATUS_CANCELLED, 5);
	PIN(ATLINE_STATUS_OVERFLOW, 6);
	PIN(ATLINE_STATUS_BUSY, 7);
	PIN(ATLINE_RECORD_LINE, 0);
	PIN(ATLINE_RECORD_BODY, 1);
	PIN(ATLINE_RECORD_DATA, 2);
	PIN(ATLINE_RECORD_FINAL, 3);
	PIN(ATLINE_RULE_URC, 0);
	PIN(ATLINE_RULE_URC_BODY, 1);
	PIN(ATLINE_RULE_URC_QUOTE, 2);
	PIN(ATLINE_RULE_REPORT, 3);
	PIN(ATLINE_RULE_ANSWER_BODY, 4);
	PIN(ATLINE_RULE_FINAL_OK, 5);
	PIN(ATLINE_RULE_FINAL_ERROR, 6);
	PIN(ATLINE_RULE_BANNER, 7);
	PIN(ATLINE_RULE_TIMEOUT, 8);
	PIN(ATLINE_RULE_PROMPT, 9);
	PIN(ATLINE_RULE_EXCLUSIVE, 10);
	PIN(ATLINE_RULE_WATCH, 11);
	PIN(ATLINE_RULE_SECRET, 12);
	PIN(ATLINE_RULE_CALL, 13);
	PIN(ATLINE_CMD_UNSPEC, 0);
	PIN(ATLINE_CMD_GET_PORT, 1);
	PIN(ATLINE_CMD_GET_EVENTS, 2);
	PIN(ATLINE_CMD_PORT_NTF, 3);
	PIN(ATLINE_CMD_URC_NTF, 4);
	PIN(ATLINE_A_UNSPEC, 0);
	PIN(ATLINE_A_PAD, 1);
	PIN(ATLINE_A_INDEX, 2);
	PIN(ATLINE_A_ID, 3);
	PIN(ATLINE_A_DEVICE, 4);
	PIN(ATLINE_A_TTY, 5);
	PIN(ATLINE_A_STATE, 6);
	PIN(ATLINE_A_SEQ, 7);
	PIN(ATLINE_A_TIME, 8);
	PIN(ATLINE_A_EVENT, 9);
	PIN(ATLINE_A_LINE, 10);
	PIN(ATLINE_A_BODY, 11);
	PIN(ATLINE_A_AMBIGUOUS, 12);
	PIN(ATLINE_EVENT_URC, 0);
	PIN(ATLINE_EVENT_ATTACH, 1);
	PIN(ATLINE_EVENT_DETACH, 2);
	PIN(ATLINE_EVENT_RESET, 3);
	PIN(ATLINE_EVENT_MODE, 4);
	PIN(ATLINE_EVENT_SETTINGS, 5);
	PIN(ATLINE_EVENT_CALL, 6);
	PIN(ATLINE_STATE_READY, 0);
	PIN(ATLINE_STATE_SYNCING, 1);
	PIN(ATLINE_STATE_DATA, 2);
	PIN(ATLINE_STATE_GONE, 3);
	EXPECT_STREQ("atline", ATLINE_GENL_NAME);
	EXPECT_STREQ("port", ATLINE_MCGRP_PORT);
	EXPECT_STREQ("urc", ATLINE_MCGRP_URC);
}

/* As x86, ARM and RISC-V encode them. */
TEST(ioctls)
{
	PIN(ATLINE_IOC_GET_INDEX, 0x8004a740U);
	PIN(ATLINE_IOC_SUBMIT, 0x4100a741U);
	PIN(ATLINE_IOC_COLLECT, 0xc040a742U);
	PIN(ATLINE_IOC_CANCEL, 0x4010a743U);
	PIN(ATLINE_IOC_GET_FLAGS, 0x8004a744U);
	PIN(ATLINE_IOC_SET_FLAGS, 0x4004a745U);
	PIN(ATLINE_IOC_ADD_RULE, 0x4040a746U);
	PIN(ATLINE_IOC_CLEAR_RULES, 0xa747U);
	PIN(ATLINE_IOC_SET_GAP, 0x4004a748U);
	PIN(ATLINE_IOC_RESUME, 0xa749U);
	PIN(ATLINE_IOC_LEND, 0xa74aU);
}

TEST_HARNESS_MAIN
