// SPDX-License-Identifier: GPL-2.0
/*
 * A port ends, in each way that it can, while others open, write, read, call
 * ioctls, close and dump it. The kernel's own checks judge most of this; the
 * tests check that no one hangs or gets an error that makes no sense.
 */
#include <glob.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <termios.h>

#include <kselftest_harness.h>

#include "rig.h"

#define ROUNDS		rounds(50)
#define DEVICE		"/dev/atline0"
#define ACM_DRIVER	"/sys/bus/usb/drivers/cdc_acm/"
#define TIME_LIMIT	3000

enum rival { WRITER, ASKER, DUMPER, RIVALS };

struct arena {
	atomic_bool stop;
	atomic_long opened;
	pid_t rivals[RIVALS];
};

static struct arena *arena;

static void check(long result)
{
	must(result >= 0 || errno == ENODEV || errno == EAGAIN || errno == ETIMEDOUT);
}

static void use_plain(void)
{
	int fd = open(DEVICE, O_RDWR);
	struct termios settings;
	char text[64];

	if (fd < 0)
		return;
	arena->opened++;
	check(write(fd, "AT+ATLURC=1\rAT+CMGS=1\r00", 24));
	check(tcgetattr(fd, &settings));
	check(read(fd, text, sizeof(text)));
	close(fd);
}

static void use_structured(void)
{
	struct atline_client *client = atline_client_open(DEVICE);
	struct atline_request *req = request("AT+CMEE=1");

	if (client) {
		arena->opened++;
		check(atline_client_submit(client, req, 1));
		check(atline_client_submit(client, req, 2));
		if (atline_client_cancel(client, 1, ATLINE_CANCEL_ABORT))
			check(errno == ENOENT ? 0 : -1);
		/* This blocks until the port ends. */
		atline_answer_free(atline_client_run(client, req));
	}
	atline_request_free(req);
	atline_client_close(client);
}

static void use_netlink(void)
{
	struct atline_monitor *monitor = atline_monitor_open(NULL, 0);

	for (int i = 0; monitor && i < 20 && !atline_monitor_seek(monitor, 0); i++)
		atline_event_free(atline_monitor_read(monitor, 1));
	atline_monitor_close(monitor);
}

static void be_rival(enum rival rival)
{
	static void (* const uses[])(void) = { use_plain, use_structured, use_netlink };

	while (!arena->stop) {
		uses[rival]();
		usleep(300);
	}
	_exit(0);
}

FIXTURE(race) {
	unsigned int seed;
};

FIXTURE_SETUP(race)
{
	arena = mmap(NULL, sizeof(*arena), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	ASSERT_NE(MAP_FAILED, arena);
	self->seed = 1;
	for (int i = 0; i < RIVALS; i++) {
		pid_t pid = fork();

		if (!pid)
			be_rival(i);
		arena->rivals[i] = pid;
	}
}

FIXTURE_TEARDOWN(race)
{
	int status;

	(void)self;
	arena->stop = true;
	for (int i = 0; i < RIVALS; i++) {
		EXPECT_EQ(arena->rivals[i], waitpid(arena->rivals[i], &status, 0));
		EXPECT_EQ(0, status);
	}
}

/* Wait until a rival is on the port, and a moment more. */
static void let_rivals_in(unsigned int *seed)
{
	long opened = arena->opened, deadline = now_ms() + DEADLINE_MS;

	while (arena->opened == opened) {
		must(now_ms() < deadline);
		usleep(100);
	}
	usleep(rand_r(seed) % 1000);
}

static void start_round(struct rig *rig, unsigned int *seed)
{
	rig_open(rig);
	must(!strcmp(rig->device, DEVICE));
	let_rivals_in(seed);
	/* Still in the tty's buffer, perhaps, when the port ends. */
	put(rig->modem, LINE("RING") "\r\n> " OK LINE("+CMT: 1"));
}

TEST_F_TIMEOUT(race, detach, TIME_LIMIT)
{
	for (long i = ROUNDS; i--;) {
		struct rig rig;

		start_round(&rig, &self->seed);
		rig_close(&rig);
		ASSERT_EQ(-1, access(DEVICE, F_OK));
	}
}

TEST_F_TIMEOUT(race, hangup, TIME_LIMIT)
{
	for (long i = ROUNDS; i--;) {
		struct rig rig;

		start_round(&rig, &self->seed);
		close(rig.modem);
		rig.modem = -1;
		ASSERT_EQ(-1, access(DEVICE, F_OK));
		rig_close(&rig);
	}
}

TEST_F_TIMEOUT(race, change_of_discipline, TIME_LIMIT)
{
	struct rig rig;

	start_round(&rig, &self->seed);
	for (long i = ROUNDS; i--;) {
		ASSERT_EQ(0, ioctl(atline_tty_get_fd(rig.tty), TIOCSETD, &(int){ N_TTY }));
		ASSERT_EQ(-1, access(DEVICE, F_OK));
		ASSERT_EQ(0, atline_tty_reclaim(rig.tty));
		let_rivals_in(&self->seed);
		put(rig.modem, LINE("RING") "\r\n> " OK);
		tcflush(rig.modem, TCIFLUSH);
	}
	rig_close(&rig);
}

/* Unbinding the driver is the disconnect of an unplug, without the wait to enumerate again. */
TEST_F_TIMEOUT(race, usb_unplug, TIME_LIMIT)
{
	long deadline = now_ms() + DEADLINE_MS;
	const char *interface;
	glob_t found;

	if (system("modprobe -a dummy_hcd usb_f_acm g_serial cdc_acm"))
		SKIP(return, "this kernel has no dummy USB link");
	while (access("/dev/ttyACM0", F_OK) && now_ms() < deadline)
		usleep(10000);
	ASSERT_EQ(0, glob(ACM_DRIVER "*.0", 0, NULL, &found));
	interface = basename(found.gl_pathv[0]);

	for (long i = ROUNDS; i--;) {
		struct atline_tty *tty = atline_tty_attach("/dev/ttyACM0", 0, 0);

		must(tty);
		let_rivals_in(&self->seed);
		write_file(ACM_DRIVER "unbind", interface);
		ASSERT_EQ(-1, access(DEVICE, F_OK));
		atline_tty_detach(tty);
		/* Its name is free once the kernel has released the tty. */
		do {
			write_file(ACM_DRIVER "bind", interface);
			if (!access("/dev/ttyACM0", F_OK))
				break;
			write_file(ACM_DRIVER "unbind", interface);
		} while (true);
	}
	EXPECT_EQ(0, system("modprobe -r g_serial usb_f_acm cdc_acm dummy_hcd"));
}

static void load_module(void)
{
	const char *path = getenv("ATLINE_MODULE");
	int fd = path ? open(path, O_RDONLY) : -1;

	/* A rival's look-up of the family may have had it loaded. */
	must(path ? !syscall(SYS_finit_module, fd, "", 0) || errno == EEXIST :
		    !system("modprobe n_atline"));
	if (fd >= 0)
		close(fd);
}

TEST_F_TIMEOUT(race, rmmod, TIME_LIMIT)
{
	for (long i = ROUNDS; i--;) {
		long deadline = now_ms() + DEADLINE_MS;
		struct rig rig;

		start_round(&rig, &self->seed);
		ASSERT_EQ(-1, syscall(SYS_delete_module, "n_atline", O_NONBLOCK));
		rig_close(&rig);
		while (syscall(SYS_delete_module, "n_atline", O_NONBLOCK))
			must(errno == EWOULDBLOCK && now_ms() < deadline);
		load_module();
	}
}

RIG_FIXTURE();

TEST_F_TIMEOUT(port, timeout_against_answer, TIME_LIMIT)
{
	long outcomes[2] = {}, delay_us = 0;
	char text[64];

	for (long i = 0; i < 3 * ROUNDS || !outcomes[0] || !outcomes[1]; i++) {
		struct atline_request *req;
		const char *got;
		bool late;

		sprintf(text, "AT+X=%ld", i);
		req = request(text);
		atline_request_set_timeout(req, 8);
		submit(CLIENT, req, 0);
		ASSERT_STREQ(text, modem_sync(RIG));
		usleep(delay_us);
		dprintf(RIG->modem, LINE("+X: %ld") OK, i);

		got = answer(CLIENT);
		late = !strncmp(got, "timeout", 7);
		sprintf(text, "ok|+X: %ld|OK", i);
		ASSERT_TRUE(late || !strcmp(text, got))
			TH_LOG("%s is not %s", got, text);
		/* Keep to the edge, wherever that is on this machine. */
		delay_us += late ? (delay_us ? -500 : 0) : 500;
		outcomes[late]++;
	}
}

TEST_HARNESS_MAIN
