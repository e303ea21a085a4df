// SPDX-License-Identifier: GPL-2.0
/* Past each limit there is a refusal, and the port goes on working. */
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <kselftest_harness.h>

#include "rig.h"

RIG_FIXTURE();

static char filler[65536];

static void allow_files(void)
{
	must(!setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 4096, 4096 }));
}

TEST_F_TIMEOUT(port, clients, 120)
{
	int last = -1;

	allow_files();
	for (int i = 1; i < ATLINE_MAX_CLIENTS; i++)
		last = rig_plain(RIG);
	EXPECT_ERRNO(EUSERS, open(RIG->device, O_RDWR));
	EXPECT_TRUE(is_in_step(RIG));
	close(last);
	rig_plain(RIG);
}

TEST_F_TIMEOUT(port, ports, 300)
{
	int ldisc = file_value("/sys/module/n_atline/parameters/ldisc", ""), count = 0, tty;

	allow_files();
	do {
		int master = posix_openpt(O_RDWR | O_NOCTTY);

		ASSERT_EQ(0, unlockpt(master));
		tty = open(ptsname(master), O_RDWR | O_NOCTTY);
		count++;
	} while (!ioctl(tty, TIOCSETD, &ldisc));
	EXPECT_EQ(ENOSPC, errno);
	EXPECT_EQ(ATLINE_MAX_PORTS, count);
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, rules)
{
	char pattern[16];

	for (int i = 0; i < ATLINE_MAX_RULES; i++) {
		sprintf(pattern, "+X%d", i);
		ASSERT_EQ(0, atline_client_add_rule(CLIENT, ATLINE_RULE_URC, pattern, 0));
	}
	EXPECT_ERRNO(ENOSPC, atline_client_add_rule(CLIENT, ATLINE_RULE_URC, "+Y", 0));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, bytes_of_a_client)
{
	struct atline_request *req = request("AT+QISEND=0,65536");
	struct atline_client *greedy = rig_client(RIG);
	int count = 0;

	ASSERT_EQ(0, atline_request_set_counted_payload(req, filler, sizeof(filler)));
	while (!atline_client_submit(greedy, req, 0))
		count++;
	EXPECT_EQ(ENOBUFS, errno);
	EXPECT_EQ(ATLINE_MAX_CLIENT_BYTES / ATLINE_MAX_PAYLOAD - 1, count);

	/* Nor can it get more by way of answers. */
	memset(filler, 'x', 8000);
	filler[8000] = '\r';
	modem_command(RIG);
	for (int i = 0; i < 10; i++)
		modem_say(RIG, filler);
	modem_say(RIG, OK);
	EXPECT_EQ(0, strncmp("overflow|", answer(greedy), 9));
}

TEST_F(port, payload_of_a_writer)
{
	int fd = rig_plain(RIG);

	put(fd, "AT+CMGS=1\r");
	modem_serve(RIG, "AT+CMGS=1", "\r\n> ");
	get(fd, "> ");
	memset(filler, '0', ATLINE_MAX_LINE + 1);
	put(fd, filler);
	EXPECT_ERRNO(EMSGSIZE, read(fd, filler, 1));
	modem_read(RIG, '\x1b');
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(port, listener_that_never_reads)
{
	put(rig_plain(RIG), "AT+ATLURC=1\r");
	memset(filler, 'x', 8000);
	filler[8000] = '\r';
	for (int i = 0; i < 20; i++)
		modem_say(RIG, filler);
	EXPECT_GE(rig_counter(RIG, "dropped"), 11);
	EXPECT_EQ(20, rig_counter(RIG, "urcs"));
}

/* Answers are allocated by a kernel worker, which belongs to no one's cgroup. */
TEST_F(port, answers_are_charged_to_the_client)
{
	const char *path = "atline-test/memory.current";
	char dir[] = "/run/atline-cgroup.XXXXXX";
	struct atline_client *client;
	long before;

	ASSERT_NE(NULL, mkdtemp(dir));
	ASSERT_EQ(0, mount("none", dir, "cgroup2", 0, NULL));
	ASSERT_EQ(0, chdir(dir));
	write_file("cgroup.subtree_control", "+memory");
	ASSERT_EQ(0, mkdir("atline-test", 0700));
	write_file("atline-test/cgroup.procs", "0");
	client = rig_client(RIG);
	write_file("cgroup.procs", "0");

	before = file_value(path, "");
	memset(filler, 'x', 8000);
	filler[8000] = '\r';
	for (int i = 0; i < 8; i++) {
		ask(client, "ATI", 0);
		modem_command(RIG);
		for (int line = 0; line < 20; line++)
			modem_say(RIG, filler);
		modem_say(RIG, OK);
	}
	EXPECT_GE(file_value(path, "") - before, 8 * 20 * 8000);

	atline_client_close(client);
	EXPECT_EQ(0, rmdir("atline-test") || chdir("/") || umount(dir) || rmdir(dir));
}

TEST_F_TIMEOUT(port, endless_junk, 300)
{
	long chunks = rounds(100000000 / sizeof(filler) + 1);
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	char message[8192] = "";
	long before;

	ASSERT_EQ(0, lseek(log, 0, SEEK_END));
	for (size_t i = 0; i < sizeof(filler); i++)
		filler[i] = (char)(i % 200 + 14);
	before = file_value("/proc/meminfo", "SUnreclaim:");
	for (long i = 0; i < chunks; i++)
		modem_write(RIG, filler, sizeof(filler));

	/* In kB. KASAN keeps what the tty layer has freed for a while. */
	if (access("/sys/kernel/debug/kmemleak", F_OK))
		EXPECT_LT(file_value("/proc/meminfo", "SUnreclaim:") - before, 4096);
	EXPECT_EQ(chunks * (long)sizeof(filler), rig_counter(RIG, "junk_bytes"));
	while (read(log, message, sizeof(message) - 1) > 0)
		EXPECT_EQ(NULL, strstr(message, "atline"));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_HARNESS_MAIN
