// SPDX-License-Identifier: GPL-2.0
/* The character device as a serial port. */
#include <sys/file.h>
#include <termios.h>

#include <kselftest_harness.h>

#include "rig.h"

RIG_FIXTURE();

static char buf[8192];

TEST_F(port, answer_as_a_modem_gives_it)
{
	int fd = rig_plain(RIG);

	put(fd, "AT+CSQ\r");
	modem_serve(RIG, "AT+CSQ", "AT+CSQ\r" LINE("RING") "+CSQ: 20,99\rOK\r");
	EXPECT_STREQ("\r\n+CSQ: 20,99\r\n\r\nOK\r\n", get(fd, OK));
	put(fd, "ATI\n");
	modem_serve(RIG, "ATI", LINE("a") LINE("b") LINE("+CME ERROR: 4"));
	EXPECT_STREQ("\r\na\r\nb\r\n\r\n+CME ERROR: 4\r\n", get(fd, "4\r\n"));
}

TEST_F(port, typists_do_not_mix)
{
	int a = rig_plain(RIG), b = rig_plain(RIG);

	for (int i = 0; i < 10; i++) {
		ASSERT_EQ(1, write(a, &"AT+CGMX\bI\r"[i], 1));
		ASSERT_EQ(1, write(b, &"\x1b AT+CGMM\r"[i], 1));
	}
	modem_serve(RIG, "AT+CGMI", LINE("maker") OK);
	modem_serve(RIG, "AT+CGMM", LINE("model") OK);
	EXPECT_STREQ(LINE("maker") OK, get(a, OK));
	EXPECT_STREQ(LINE("model") OK, get(b, OK));
}

TEST_F(port, several_in_one_write)
{
	int fd = rig_plain(RIG);

	put(fd, "ATI1\r\n\r\nhello\rAT+CMGS=2\r\n00AB\x1a" "ATI2\r");
	modem_serve(RIG, "ATI1", OK);
	modem_serve(RIG, "AT+CMGS=2", "\r\n> ");
	EXPECT_STREQ("00AB\x1a", modem_read(RIG, '\x1a'));
	modem_say(RIG, OK);
	modem_serve(RIG, "ATI2", LINE("end") OK);
	EXPECT_STREQ(OK LINE("ERROR") "\r\n> " OK LINE("end"), get(fd, "end\r\n"));
}

TEST_F(port, text_of_a_refused_message_is_no_command)
{
	int fd = rig_plain(RIG);

	put(fd, "AT+CMGS=\"1\"\rhi\rATD123;\r");
	modem_serve(RIG, "AT+CMGS=\"1\"", LINE("ERROR"));
	put(fd, "ATH\r\x1a" "ATI\r");
	EXPECT_STREQ("ATI", modem_command(RIG));
}

TEST_F(port, payload_that_the_modem_counts)
{
	int fd = rig_plain(RIG);

	put(fd, "AT+CIPSEND=2\r");
	modem_serve(RIG, "AT+CIPSEND=2", "\r\n> ");
	EXPECT_STREQ("\r\n> ", get(fd, "> "));
	put(fd, "hi");
	EXPECT_STREQ("hi", modem_read(RIG, 'i'));
	modem_say(RIG, LINE("SEND OK"));
	EXPECT_STREQ(LINE("SEND OK"), get(fd, "OK\r\n"));
	put(fd, "ATI\r");
	EXPECT_STREQ("ATI", modem_sync(RIG));
}

TEST_F(port, poll_and_nonblock)
{
	struct pollfd p = { .fd = rig_plain(RIG), .events = POLLIN | POLLOUT };

	ASSERT_EQ(0, fcntl(p.fd, F_SETFL, O_NONBLOCK));
	put(p.fd, "AT\r");
	EXPECT_ERRNO(EAGAIN, read(p.fd, buf, sizeof(buf)));
	EXPECT_EQ(1, poll(&p, 1, 0));
	EXPECT_EQ(POLLOUT, p.revents);

	memset(buf, '\r', sizeof(buf));
	EXPECT_LT(write(p.fd, buf, sizeof(buf)), (ssize_t)sizeof(buf));
	EXPECT_ERRNO(EAGAIN, write(p.fd, buf, 1));
	EXPECT_EQ(0, poll(&p, 1, 0));

	modem_serve(RIG, "AT", OK);
	EXPECT_EQ(1, poll(&p, 1, 0));
	EXPECT_EQ(POLLIN | POLLOUT, p.revents);
	EXPECT_EQ((ssize_t)strlen(OK), read(p.fd, buf, sizeof(buf)));
}

TEST_F(port, errors_come_in_order)
{
	int fd = rig_plain(RIG);

	ASSERT_EQ(0, atline_client_add_rule(CLIENT, ATLINE_RULE_TIMEOUT, "+SLOW", 50));
	put(fd, "AT+SLOW\rATI\rATI1\r");
	modem_serve(RIG, "AT+SLOW", "");
	EXPECT_STREQ("ATI", modem_sync(RIG));
	modem_say(RIG, LINE("a") LINE("RDY"));
	EXPECT_STREQ("ATI1", modem_sync(RIG));
	modem_say(RIG, OK);

	EXPECT_ERRNO(ETIMEDOUT, read(fd, buf, sizeof(buf)));
	EXPECT_EQ((ssize_t)strlen(LINE("a")), read(fd, buf, sizeof(buf)));
	EXPECT_ERRNO(ECONNRESET, read(fd, buf, sizeof(buf)));
	EXPECT_STREQ(OK, get(fd, OK));
}

TEST_F(port, what_was_written_outlives_the_file)
{
	int fd = rig_plain(RIG);

	put(fd, "ATI1\rATI2\runfinished");
	close(fd);
	modem_serve(RIG, "ATI1", LINE("a") OK);
	modem_serve(RIG, "ATI2", OK);
	EXPECT_EQ(1, rig_counter(RIG, "clients"));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, client_that_never_reads)
{
	int fd = rig_plain(RIG), served = 0;

	memset(buf, 'x', 8000);
	for (int i = 0; i < 20; i++)
		put(fd, "ATI\r");
	while (is_readable(RIG->modem, QUIET_MS) || rig_counter(RIG, "commands") > served) {
		modem_serve(RIG, "ATI", buf);
		modem_say(RIG, OK);
		served++;
	}
	EXPECT_LE(served, 9);
	/* Its other commands wait for it to read, and no one else does. */
	EXPECT_TRUE(is_in_step(RIG));
	EXPECT_FALSE(is_readable(RIG->modem, QUIET_MS));
	ASSERT_EQ(0, tcflush(fd, TCIFLUSH));
	EXPECT_STREQ("ATI", modem_command(RIG));
}

TEST_F(port, refusals)
{
	static const char * const greedy[] = {
		"AT+CMUX=0\r", "at + ipr = 9600\r", "ATD*99#\r", "ATE0;+CSQ;DT123\r", "ATO\r",
		"AT+CGDATA=\"PPP\",1\r", "ATS3=10\r",
	};
	int fd = rig_plain(RIG);

	for (size_t i = 0; i < ARRAY_SIZE(greedy); i++) {
		put(fd, greedy[i]);
		EXPECT_STREQ(LINE("+CME ERROR: operation not allowed: "
				  "it would take the port from everyone"),
			     get(fd, "one\r\n"));
	}
	put(fd, "AT");
	memset(buf, 'I', ATLINE_MAX_COMMAND);
	put(fd, buf);
	put(fd, "\r");
	EXPECT_STREQ(LINE("+CME ERROR: text string too long"), get(fd, "long\r\n"));

	put(fd, "AT+CMUX=?;+IPR?;S3=13+X=\";+CMUX=0\"\r");
	EXPECT_STREQ("AT+CMUX=?;+IPR?;S3=13+X=\";+CMUX=0\"", modem_command(RIG));
}

TEST_F(port, termios_is_each_clients_own)
{
	int a = rig_plain(RIG), b = rig_plain(RIG), tty = atline_tty_get_fd(RIG->tty);
	struct termios before, wanted, got;

	ASSERT_EQ(0, tcgetattr(tty, &before));
	ASSERT_EQ(0, tcgetattr(a, &wanted));
	cfsetspeed(&wanted, B1200);
	wanted.c_cflag |= CRTSCTS;
	wanted.c_cc[VMIN] = 0;
	wanted.c_cc[VTIME] = 1;
	ASSERT_EQ(0, tcsetattr(a, TCSAFLUSH, &wanted));

	ASSERT_EQ(0, tcgetattr(a, &got));
	EXPECT_EQ(wanted.c_cflag, got.c_cflag);
	ASSERT_EQ(0, tcgetattr(b, &got));
	EXPECT_EQ((speed_t)B115200, cfgetospeed(&got));
	ASSERT_EQ(0, tcgetattr(tty, &got));
	EXPECT_EQ(before.c_cflag, got.c_cflag);
	EXPECT_EQ(0, read(a, buf, 1));
	EXPECT_EQ(0, tcdrain(a) || tcsendbreak(a, 0) || tcflow(a, TCOOFF));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, modem_lines_and_counts)
{
	int fd = rig_plain(RIG), value = TIOCM_DTR;

	ASSERT_EQ(0, ioctl(fd, TIOCMBIC, &value));
	ASSERT_EQ(0, ioctl(fd, TIOCMGET, &value));
	EXPECT_EQ(TIOCM_RTS | TIOCM_CTS | TIOCM_DSR | TIOCM_CAR, value);
	put(fd, "AT\r");
	modem_serve(RIG, "AT", OK);
	ASSERT_EQ(0, ioctl(fd, FIONREAD, &value));
	EXPECT_EQ((int)strlen(OK), value);
	ASSERT_EQ(0, tcflush(fd, TCIOFLUSH));
	EXPECT_FALSE(is_readable(fd, 0));
	EXPECT_ERRNO(ENOTTY, ioctl(fd, TIOCSTI, "x"));
}

TEST_F(port, locks_keep_no_one_out)
{
	struct flock whole = { .l_type = F_WRLCK };

	for (int i = 0; i < 2; i++) {
		int fd = rig_plain(RIG);

		EXPECT_EQ(0, ioctl(fd, TIOCEXCL));
		EXPECT_EQ(0, flock(fd, LOCK_EX | LOCK_NB));
		EXPECT_EQ(0, fcntl(fd, F_OFD_SETLK, &whole));
		drop_capabilities();
	}
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, inline_urcs)
{
	int fd = rig_plain(RIG), deaf = rig_plain(RIG);

	put(fd, "AT+ATLURC=1\rAT+CREG?\r");
	modem_serve(RIG, "AT+CREG?", LINE("RING") LINE("+CREG: 0,1") OK);
	modem_say(RIG, LINE("ERROR") LINE("+CMT: 2") "00AB\r\n");
	EXPECT_STREQ(OK LINE("RING") LINE("+CREG: 0,1") OK LINE("+CMT: 2") "00AB\r\n",
		     get(fd, "AB\r\n"));
	EXPECT_FALSE(is_readable(deaf, 0));

	put(fd, "at+atlurc=0\r");
	modem_say(RIG, LINE("RING"));
	EXPECT_STREQ(OK, get(fd, OK));
	EXPECT_FALSE(is_readable(fd, 0));
}

TEST_F(port, inline_urcs_need_privilege)
{
	int fd;

	drop_capabilities();
	fd = rig_plain(RIG);
	put(fd, "AT+ATLURC=1\r");
	EXPECT_NE(NULL, strstr(get(fd, "ADMIN\r\n"), "ERROR: operation not allowed"));
	EXPECT_ERRNO(EPERM, ioctl(fd, ATLINE_IOC_SET_FLAGS, &(uint32_t){ ATLINE_CLIENT_URCS }));
	modem_say(RIG, LINE("RING"));
	EXPECT_FALSE(is_readable(fd, 0));
}

TEST_F(port, hold)
{
	int fd = rig_plain(RIG);

	put(fd, "AT+ATLHOLD=2\rATI1\r");
	ask(CLIENT, "AT+CGMI", 0);
	modem_serve(RIG, "ATI1", OK);
	put(fd, "ATI2\rATI3\r");
	modem_serve(RIG, "ATI2", OK);
	modem_serve(RIG, "AT+CGMI", OK);
	EXPECT_STREQ("ATI3", modem_command(RIG));
}

TEST_HARNESS_MAIN
