// SPDX-License-Identifier: GPL-2.0
/*
 * Fail each allocation of a scenario in turn. It needs CONFIG_FAILSLAB. The modem
 * speaks through TIOCSTI, which runs the discipline in our task, where
 * /proc/self/fail-nth reaches it. The kernel's own checks judge the error paths;
 * the tests check that the port goes on working.
 */
#include <kselftest_harness.h>

#include "rig.h"

#define LONG_LINE "+X: 0123456789012345678901234567890123456789012345678901234567890123456789012345"

typedef void scenario_fn(struct rig *rig);

static void inject(struct rig *rig, const char *text)
{
	for (; *text; text++)
		must(!ioctl(atline_tty_get_fd(rig->tty), TIOCSTI, text));
}

/* Returns false if the scenario made fewer than @n allocations. */
static bool run_failing(scenario_fn *scenario, struct rig *rig, long n)
{
	int fd = open("/proc/self/fail-nth", O_RDWR);
	char text[32] = "";

	write_file("/sys/kernel/debug/failslab/ignore-gfp-wait", "N");
	write_file("/sys/kernel/debug/failslab/verbose", "0");
	must(write(fd, text, sprintf(text, "%ld", n)) > 0);
	scenario(rig);
	must(pread(fd, text, sizeof(text), 0) > 0 && write(fd, "0", 1) == 1);
	close(fd);
	return text[0] == '0';
}

/* End what a scenario left pending, and forget what it sent. */
static void recover(struct rig *rig)
{
	char sent[256];

	atline_client_close(rig->client);
	inject(rig, OK);
	while (is_readable(rig->modem, 20))
		must(read(rig->modem, sent, sizeof(sent)) > 0);
	inject(rig, LINE("RDY"));
	rig->client = rig_client(rig);
	must(!atline_client_clear_rules(rig->client));
}

/* Returns how many there are. */
static long each_allocation(struct rig *rig, scenario_fn *scenario)
{
	long n = 0;

	while (run_failing(scenario, rig, n + 1)) {
		recover(rig);
		must(is_in_step(rig));
		n++;
	}
	return n;
}

static void structured(struct rig *rig)
{
	struct atline_request *req = request("AT+CMGS=1");

	atline_client_add_rule(rig->client, ATLINE_RULE_URC, "+NEW", 0);
	must(!atline_request_set_payload(req, "00"));
	if (!atline_client_submit(rig->client, req, 1)) {
		inject(rig, "\r\n> " LINE(LONG_LINE) LINE(LONG_LINE) OK);
		atline_answer_free(atline_client_collect(rig->client));
	}
	if (!atline_client_submit(rig->client, req, 2))
		atline_client_cancel(rig->client, 2, 0);
	atline_request_free(req);
}

static void plain(struct rig *rig)
{
	static const char script[] = "AT+ATLURC=1\rAT+CMGS=1\r00\x1a";
	int fd = open(rig->device, O_RDWR | O_NONBLOCK);
	char text[256];

	if (fd < 0)
		return;
	if (write(fd, script, sizeof(script) - 1) > 0)
		inject(rig, LINE("RING") "\r\n> " LINE(LONG_LINE) OK);
	while (read(fd, text, sizeof(text)) > 0)
		;
	close(fd);
}

static void setting(struct rig *rig)
{
	struct atline_request *req = request("AT+CMGF=1");

	if (!atline_client_submit(rig->client, req, 0))
		inject(rig, LINE("+CMGF: 0") OK OK);
	atline_request_free(req);
}

static void events_and_replay(struct rig *rig)
{
	struct atline_monitor *monitor = atline_monitor_open(rig->device, 0);

	inject(rig, LINE("RING"));
	if (monitor && !atline_monitor_seek(monitor, 0))
		atline_event_free(atline_monitor_read(monitor, 0));
	atline_monitor_close(monitor);
}

static int spare_tty;
static long refusals;

static void attach(struct rig *rig)
{
	(void)rig;
	refusals += ioctl(spare_tty, TIOCSETD, &(int){ ATLINE_LDISC_DEFAULT }) < 0;
}

RIG_FIXTURE();

TEST_F_TIMEOUT(port, structured_interface, 300)
{
	EXPECT_GE(each_allocation(RIG, structured), 8);
}

TEST_F_TIMEOUT(port, plain_interface, 300)
{
	EXPECT_GE(each_allocation(RIG, plain), 8);
}

TEST_F_TIMEOUT(port, settings, 300)
{
	EXPECT_GE(each_allocation(RIG, setting), 3);
}

TEST_F_TIMEOUT(port, netlink, 300)
{
	long n = 1;

	while (run_failing(events_and_replay, RIG, n))
		n++;
	EXPECT_GE(n, 8);
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F_TIMEOUT(port, attaching, 300)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY);

	ASSERT_EQ(0, unlockpt(master));
	spare_tty = open(ptsname(master), O_RDWR | O_NOCTTY);
	for (long n = 1; run_failing(attach, RIG, n); n++) {
		ASSERT_EQ(0, ioctl(spare_tty, TIOCSETD, &(int){ N_TTY }));
		ASSERT_EQ(-1, access("/sys/class/atline/atline1", F_OK));
	}
	EXPECT_GE(refusals, 10);
	EXPECT_EQ(0, access("/sys/class/atline/atline1", F_OK));
}

TEST_HARNESS_MAIN
