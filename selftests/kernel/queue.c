// SPDX-License-Identifier: GPL-2.0
/* Whose turn it is. */
#include <kselftest_harness.h>

#include "rig.h"

RIG_FIXTURE();

/* Queue @count commands "ATI<digit>". */
static void queue(struct atline_client *client, char digit, int count,
		  enum atline_priority priority, unsigned int flags)
{
	while (count--) {
		struct atline_request *req = request((char[]){ 'A', 'T', 'I', digit, '\0' });

		atline_request_set_priority(req, priority);
		atline_request_add_flags(req, flags);
		submit(client, req, 0);
	}
}

/* Answer @count commands, and return their digits. */
static const char *order(struct rig *rig, int count)
{
	static char digits[128];

	for (int i = 0; i < count; i++) {
		digits[i] = modem_command(rig)[3];
		modem_say(rig, OK);
	}
	digits[count] = '\0';
	return digits;
}

TEST_F(port, clients_take_turns)
{
	queue(CLIENT, '0', 1, ATLINE_PRIORITY_NORMAL, 0);
	queue(rig_client(RIG), '1', 4, ATLINE_PRIORITY_NORMAL, 0);
	queue(rig_client(RIG), '2', 2, ATLINE_PRIORITY_NORMAL, 0);
	queue(rig_client(RIG), '3', 1, ATLINE_PRIORITY_NORMAL, 0);
	EXPECT_STREQ("01231211", order(RIG, 8));
}

TEST_F(port, urgent_waits_for_one)
{
	queue(CLIENT, '1', 1000, ATLINE_PRIORITY_NORMAL, 0);
	queue(CLIENT, '2', 10, ATLINE_PRIORITY_LOW, 0);
	for (int i = 0; i < 12; i++) {
		queue(CLIENT, '9', 1, ATLINE_PRIORITY_URGENT, 0);
		EXPECT_EQ('9', order(RIG, 2)[1]);
	}
}

TEST_F(port, no_one_starves)
{
	queue(CLIENT, '9', 100, ATLINE_PRIORITY_URGENT, 0);
	queue(rig_client(RIG), '1', 20, ATLINE_PRIORITY_NORMAL, 0);
	queue(rig_client(RIG), '2', 1, ATLINE_PRIORITY_LOW, 0);
	EXPECT_STREQ("9999999991999999991", order(RIG, 19));
	EXPECT_EQ('2', order(RIG, 63)[62]);
}

TEST_F(port, hold_keeps_others_out)
{
	struct atline_answer *got;

	queue(CLIENT, '1', 1, ATLINE_PRIORITY_NORMAL, ATLINE_REQ_HOLD);
	queue(rig_client(RIG), '9', 1, ATLINE_PRIORITY_URGENT, 0);
	EXPECT_STREQ("1", order(RIG, 1));
	EXPECT_FALSE(is_readable(RIG->modem, QUIET_MS));
	queue(CLIENT, '2', 2, ATLINE_PRIORITY_NORMAL, 0);
	EXPECT_STREQ("292", order(RIG, 3));

	for (int i = 0; i < 3; i++) {
		got = await_answer(CLIENT);
		EXPECT_EQ(i == 1, !!(atline_answer_get_flags(got) & ATLINE_ANSWER_HELD));
		atline_answer_free(got);
	}
}

TEST_F(port, hold_is_bounded_in_commands)
{
	queue(CLIENT, '1', 40, ATLINE_PRIORITY_NORMAL, ATLINE_REQ_HOLD);
	queue(rig_client(RIG), '2', 1, ATLINE_PRIORITY_NORMAL, 0);
	EXPECT_EQ((size_t)ATLINE_HOLD_COMMANDS, strspn(order(RIG, 40), "1"));
}

TEST_F(port, hold_lapses)
{
	struct atline_client *holder = rig_client(RIG);

	queue(holder, '1', 1, ATLINE_PRIORITY_NORMAL, ATLINE_REQ_HOLD);
	queue(CLIENT, '2', 1, ATLINE_PRIORITY_NORMAL, 0);
	EXPECT_STREQ("12", order(RIG, 2));

	queue(holder, '1', 1, ATLINE_PRIORITY_NORMAL, ATLINE_REQ_HOLD);
	queue(CLIENT, '2', 1, ATLINE_PRIORITY_NORMAL, 0);
	EXPECT_STREQ("1", order(RIG, 1));
	atline_client_close(holder);
	EXPECT_EQ(0, rig_counter(RIG, "queued"));
}

TEST_F(port, timeout_runs_from_sending)
{
	struct atline_request *patient = request("ATI2"), *hasty = request("ATI3");

	queue(rig_client(RIG), '1', 1, ATLINE_PRIORITY_NORMAL, 0);
	atline_request_set_timeout(patient, 100);
	submit(CLIENT, patient, 0);
	atline_request_set_queue_timeout(hasty, 300);
	submit(CLIENT, hasty, 0);
	EXPECT_STREQ("timeout", answer(CLIENT));
	EXPECT_EQ(1, rig_counter(RIG, "queued"));
	EXPECT_STREQ("12", order(RIG, 2));
}

TEST_F(port, gap)
{
	long answered;

	ASSERT_EQ(0, atline_client_set_gap(CLIENT, 300));
	queue(CLIENT, '1', 2, ATLINE_PRIORITY_NORMAL, 0);
	answered = now_ms();
	order(RIG, 1);
	modem_command(RIG);
	/* The kernel's tick may lag the clock. */
	EXPECT_GE(now_ms() - answered, 200);
}

TEST_HARNESS_MAIN
