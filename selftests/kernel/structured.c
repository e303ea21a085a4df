// SPDX-License-Identifier: GPL-2.0
/* The ioctls. */
#include <kselftest_harness.h>

#include "rig.h"

RIG_FIXTURE();

static int raw_submit(struct atline_client *client, const char *command, struct atline_submit args)
{
	args.command = (uintptr_t)command;
	args.command_len = args.command_len ?: strlen(command);
	return ioctl(atline_client_get_fd(client), ATLINE_IOC_SUBMIT, &args);
}

#define SUBMIT(command, ...) raw_submit(CLIENT, command, (struct atline_submit){ __VA_ARGS__ })

static uint64_t next_token(struct atline_client *client, enum atline_status status)
{
	struct atline_answer *got = await_answer(client);
	uint64_t token = atline_answer_get_token(got);

	must(atline_answer_get_status(got) == status);
	atline_answer_free(got);
	return token;
}

static struct atline_request *exclusive(const char *command)
{
	struct atline_request *req = request(command);

	atline_request_add_flags(req, ATLINE_REQ_EXCLUSIVE);
	return req;
}

TEST_F(port, layout_of_an_answer)
{
	struct atline_collect args = { .token = 1ULL << 40, .flags = ATLINE_COLLECT_TOKEN };
	int fd = atline_client_get_fd(CLIENT);
	struct {
		struct atline_record line;
		char line_text[16];
		struct atline_record final;
		char final_text[8];
	} records;

	EXPECT_ERRNO(ENOENT, ioctl(fd, ATLINE_IOC_COLLECT, &args));
	ASSERT_EQ(0, SUBMIT("AT+CSQ", .token = args.token));
	EXPECT_ERRNO(EAGAIN, ioctl(fd, ATLINE_IOC_COLLECT, &args));
	modem_serve(RIG, "AT+CSQ", "AT+CSQ\r" LINE("RING") LINE("+CSQ: 1,2") LINE("RING") OK
		    LINE("RING"));
	EXPECT_ERRNO(EMSGSIZE, ioctl(fd, ATLINE_IOC_COLLECT, &args));
	ASSERT_EQ(sizeof(records), args.size);

	memset(&records, 0xff, sizeof(records));
	args.records = (uintptr_t)&records;
	ASSERT_EQ(0, ioctl(fd, ATLINE_IOC_COLLECT, &args));
	EXPECT_EQ(ATLINE_ANSWER_SENT | ATLINE_ANSWER_ECHOED, args.answer_flags);
	EXPECT_EQ(0, memcmp(records.line_text, "+CSQ: 1,2\0\0\0\0\0\0", 16));
	EXPECT_EQ(ATLINE_RECORD_FINAL, records.final.type);
	/* The numbers give the order on the wire. */
	EXPECT_EQ(1ULL, records.line.seq);
	EXPECT_EQ(2ULL, records.final.seq);
	EXPECT_EQ(2ULL, args.seq);
}

TEST_F(port, bad_requests)
{
	EXPECT_ERRNO(EINVAL, SUBMIT("CSQ"));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT\rATH"));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT+X=\"\r\""));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT\x8d" "ATH"));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT", .flags = 1U << 31));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT", .reserved[3] = 1));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT", .priority = 2));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT", .timeout_ms = ATLINE_MAX_TIMEOUT_MS + 1));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT", .prompt = "0123456789abcdef"));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT", .flags = ATLINE_REQ_COUNTED));
	EXPECT_ERRNO(EINVAL, SUBMIT("AT", .flags = ATLINE_REQ_PAYLOAD, .payload_len = 5,
				    .payload = (uintptr_t)"\x1a" "ATH\r"));
	EXPECT_ERRNO(EFAULT, SUBMIT("AT", .flags = ATLINE_REQ_PAYLOAD, .payload_len = 5));
	EXPECT_ERRNO(EMSGSIZE, SUBMIT("AT", .command_len = ATLINE_MAX_COMMAND + 1));
	EXPECT_ERRNO(EMSGSIZE, SUBMIT("AT", .flags = ATLINE_REQ_PAYLOAD,
				      .payload_len = ATLINE_MAX_PAYLOAD + 1));
	EXPECT_ERRNO(EACCES, SUBMIT("AT+IPR=9600"));
	EXPECT_ERRNO(EINVAL, atline_client_add_rule(CLIENT, ATLINE_RULE_URC, "", 0));
	EXPECT_ERRNO(EINVAL, atline_client_add_rule(CLIENT, ATLINE_RULE_TIMEOUT, "+X", 0));
	EXPECT_ERRNO(EINVAL, atline_client_add_rule(CLIENT, 99, "+X", 0));
	EXPECT_ERRNO(EINVAL, atline_client_resume(CLIENT));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, privileged_requests)
{
	drop_capabilities();
	EXPECT_ERRNO(EPERM, SUBMIT("AT+IPR=9600", .flags = ATLINE_REQ_EXCLUSIVE));
	EXPECT_ERRNO(EPERM, atline_client_add_rule(CLIENT, ATLINE_RULE_URC, "+X", 0));
	EXPECT_ERRNO(EPERM, atline_client_clear_rules(CLIENT));
	EXPECT_ERRNO(EPERM, atline_client_set_gap(CLIENT, 1));
	EXPECT_ERRNO(EPERM, atline_client_set_flags(CLIENT, ATLINE_CLIENT_OWNER));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, too_many_requests)
{
	struct atline_client *greedy = rig_client(RIG);

	for (int i = 0; i < ATLINE_MAX_REQUESTS; i++)
		ask(greedy, "ATI", i);
	EXPECT_ERRNO(ENOBUFS, raw_submit(greedy, "ATI", (struct atline_submit){}));
	atline_client_close(greedy);
	EXPECT_EQ(0, rig_counter(RIG, "queued"));
	modem_serve(RIG, "ATI", LINE("for no one") OK);
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, cancel)
{
	struct atline_client *other = rig_client(RIG);

	ask(CLIENT, "ATI1", 1);
	ask(CLIENT, "ATI2", 2);
	ask(CLIENT, "ATI3", 3);
	EXPECT_ERRNO(ENOENT, atline_client_cancel(other, 2, 0));
	ASSERT_EQ(0, atline_client_cancel(CLIENT, 2, 0));
	ASSERT_EQ(0, atline_client_cancel(CLIENT, 1, 0));
	EXPECT_ERRNO(ENOENT, atline_client_cancel(CLIENT, 1, 0));
	EXPECT_EQ(2U, next_token(CLIENT, ATLINE_STATUS_CANCELLED));
	EXPECT_EQ(1U, next_token(CLIENT, ATLINE_STATUS_CANCELLED));

	modem_serve(RIG, "ATI1", LINE("one") OK);
	modem_serve(RIG, "ATI3", LINE("three") OK);
	EXPECT_STREQ("ok|three|OK", answer(CLIENT));
	EXPECT_FALSE(is_readable(atline_client_get_fd(CLIENT), 0));
}

TEST_F(port, abort_interrupts_the_modem)
{
	ask(CLIENT, "ATD123;", 1);
	modem_serve(RIG, "ATD123;", "");
	ASSERT_EQ(0, atline_client_cancel(CLIENT, 1, ATLINE_CANCEL_ABORT));
	EXPECT_EQ(1U, next_token(CLIENT, ATLINE_STATUS_CANCELLED));
	/* The modem takes the next character for the interruption. */
	modem_read(RIG, '\r');
	modem_say(RIG, LINE("NO CARRIER"));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, counted_payload)
{
	static char data[ATLINE_MAX_PAYLOAD], got[sizeof(data)];
	struct atline_request *req = request("AT+QISEND=0,65536");
	ssize_t n;

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = (char)(i * 7 + i / 256);
	ASSERT_EQ(0, atline_request_set_counted_payload(req, data, sizeof(data)));
	submit(CLIENT, req, 0);
	modem_serve(RIG, "AT+QISEND=0,65536", "\r\n> ");
	for (size_t len = 0; len < sizeof(got); len += n) {
		n = read(RIG->modem, got + len, sizeof(got) - len);
		ASSERT_GT(n, 0);
	}
	EXPECT_EQ(0, memcmp(data, got, sizeof(data)));
	EXPECT_FALSE(is_readable(RIG->modem, QUIET_MS));
	modem_say(RIG, LINE("SEND OK"));
	EXPECT_STREQ("ok|SEND OK", answer(CLIENT));
}

TEST_F(port, data_call)
{
	struct atline_client *taker = rig_client(RIG);
	int fd = atline_client_get_fd(taker);

	submit(taker, exclusive("ATD*99#"), 0);
	ask(CLIENT, "ATI", 0);
	modem_serve(RIG, "ATD*99#", LINE("CONNECT 7200000") "~frame" OK "RDY\r\n~");
	EXPECT_STREQ("ok|CONNECT 7200000", answer(taker));
	EXPECT_STREQ("~frame" OK "RDY\r\n~", get(fd, "\n~"));
	EXPECT_STREQ("data", rig_attribute(RIG, "state"));
	EXPECT_EQ(0, rig_counter(RIG, "urcs"));

	ask(CLIENT, "ATI", 0);
	EXPECT_STREQ("busy", answer(CLIENT));
	EXPECT_STREQ("busy", answer(CLIENT));
	put(fd, "~up\x1a\r");
	EXPECT_STREQ("~up\x1a\r", modem_read(RIG, '\r'));

	ASSERT_EQ(0, atline_client_resume(taker));
	EXPECT_TRUE(is_in_step(RIG));
}

static struct atline_client *lend(struct rig *rig)
{
	struct atline_client *taker = rig_client(rig);

	submit(taker, exclusive("ATD*99#"), 0);
	modem_serve(rig, "ATD*99#", LINE("CONNECT"));
	must(!atline_client_lend(taker));
	must(!ioctl(atline_tty_get_fd(rig->tty), TIOCSETD, &(int){ N_TTY }));
	return taker;
}

TEST_F(port, lent_and_taken_back)
{
	struct atline_client *taker = lend(RIG);

	put(RIG->modem, "~ppp~");
	EXPECT_STREQ("~ppp~", get(atline_tty_get_fd(RIG->tty), "p~"));
	ask(CLIENT, "ATI", 0);
	EXPECT_STREQ("busy", answer(CLIENT));
	EXPECT_ERRNO(EINVAL, atline_client_lend(CLIENT));
	EXPECT_ERRNO(EBUSY, atline_client_resume(taker));

	ASSERT_EQ(0, atline_tty_reclaim(RIG->tty));
	ASSERT_EQ(0, atline_client_resume(taker));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, lender_dies)
{
	atline_client_close(lend(RIG));
	EXPECT_ERRNO(ENODEV, SUBMIT("AT"));
	EXPECT_ERRNO(ENOENT, access(RIG->device, F_OK));
}

TEST_F(port, taker_dies)
{
	struct atline_client *taker = rig_client(RIG);

	submit(taker, exclusive("AT+CMUX=0"), 0);
	modem_serve(RIG, "AT+CMUX=0", OK);
	EXPECT_STREQ("data", rig_attribute(RIG, "state"));
	atline_client_close(taker);
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_HARNESS_MAIN
