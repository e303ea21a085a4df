// SPDX-License-Identifier: GPL-2.0
/* What an ordinary user, and root of a user namespace, cannot do. */
#include <grp.h>
#include <sched.h>
#include <sys/stat.h>

#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include <kselftest_harness.h>

#include "rig.h"

#define NOBODY 65534

FIXTURE(outsider) {
	struct rig rig;
	int tty;
};

FIXTURE_VARIANT(outsider) {
	int namespaces;
};

FIXTURE_VARIANT_ADD(outsider, user) { 0 };
FIXTURE_VARIANT_ADD(outsider, user_namespace) { CLONE_NEWUSER };

FIXTURE_SETUP(outsider)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY);

	rig_open(RIG);
	ASSERT_EQ(0, unlockpt(master));
	self->tty = open(ptsname(master), O_RDWR | O_NOCTTY);
	ASSERT_EQ(0, setgroups(0, NULL) || setgid(NOBODY) || setuid(NOBODY));
	ASSERT_EQ(0, unshare(variant->namespaces));
}

FIXTURE_TEARDOWN(outsider)
{
	(void)_metadata;
	(void)variant;
	rig_close(RIG);
}

TEST_F(outsider, cannot_attach)
{
	int ldisc = file_value("/sys/module/n_atline/parameters/ldisc", "");

	EXPECT_ERRNO(EPERM, ioctl(self->tty, TIOCSETD, &ldisc));
}

TEST_F(outsider, cannot_open_the_device)
{
	struct stat st;

	ASSERT_EQ(0, stat(RIG->device, &st));
	EXPECT_EQ(0U, st.st_mode & S_IRWXO);
	EXPECT_ERRNO(EACCES, open(RIG->device, O_RDONLY));
}

/* Even given an open file, as a member of the device's group has. */
TEST_F(outsider, cannot_change_the_port)
{
	struct atline_request *req = request("AT+CMUX=0");

	atline_request_add_flags(req, ATLINE_REQ_EXCLUSIVE);
	EXPECT_ERRNO(EPERM, atline_client_submit(CLIENT, req, 0));
	EXPECT_ERRNO(EPERM, atline_client_add_rule(CLIENT, ATLINE_RULE_URC, "+X", 0));
	EXPECT_ERRNO(EPERM, atline_client_clear_rules(CLIENT));
	EXPECT_ERRNO(EPERM, atline_client_set_gap(CLIENT, 1));
	EXPECT_ERRNO(EPERM, atline_client_set_flags(CLIENT, ATLINE_CLIENT_URCS));
	EXPECT_ERRNO(EPERM, atline_client_set_flags(CLIENT, ATLINE_CLIENT_OWNER));
	EXPECT_TRUE(is_in_step(RIG));
}

TEST_F(outsider, cannot_join_or_replay)
{
	struct nl_sock *sock = nl_socket_alloc();

	ASSERT_EQ(0, genl_connect(sock));
	EXPECT_EQ(-NLE_PERM, nl_socket_add_membership(sock,
			genl_ctrl_resolve_grp(sock, ATLINE_GENL_NAME, ATLINE_MCGRP_URC)));
	ASSERT_LT(0, genl_send_simple(sock, genl_ctrl_resolve(sock, ATLINE_GENL_NAME),
				      ATLINE_CMD_GET_EVENTS, ATLINE_GENL_VERSION, NLM_F_DUMP));
	EXPECT_EQ(-NLE_PERM, nl_recvmsgs_default(sock));
}

RIG_FIXTURE();

/* Group numbers are the same everywhere, and root of a new namespace may join any. */
TEST_F(port, events_stay_in_their_network_namespace)
{
	struct nl_sock *home = nl_socket_alloc(), *away = nl_socket_alloc();
	int urc, port;

	ASSERT_EQ(0, genl_connect(home));
	urc = genl_ctrl_resolve_grp(home, ATLINE_GENL_NAME, ATLINE_MCGRP_URC);
	port = genl_ctrl_resolve_grp(home, ATLINE_GENL_NAME, ATLINE_MCGRP_PORT);
	ASSERT_EQ(0, nl_socket_add_memberships(home, urc, 0));

	ASSERT_EQ(0, unshare(CLONE_NEWUSER | CLONE_NEWNET));
	ASSERT_EQ(0, genl_connect(away));
	ASSERT_EQ(0, nl_socket_add_memberships(away, urc, port, 0));
	modem_say(RIG, LINE("RDY"));
	EXPECT_TRUE(is_readable(nl_socket_get_fd(home), 0));
	EXPECT_FALSE(is_readable(nl_socket_get_fd(away), QUIET_MS));
	EXPECT_GT(0, genl_ctrl_resolve(away, ATLINE_GENL_NAME));
}

TEST_F(port, reserved_fields_must_be_zero)
{
	struct atline_collect collect = { .reserved[2] = 1 };
	struct atline_cancel cancel = { .reserved = 1 };
	struct atline_rule rule = { .pattern = "+X", .reserved = 1 };
	int fd = atline_client_get_fd(CLIENT);

	EXPECT_ERRNO(EINVAL, ioctl(fd, ATLINE_IOC_COLLECT, &collect));
	EXPECT_ERRNO(EINVAL, ioctl(fd, ATLINE_IOC_CANCEL, &cancel));
	EXPECT_ERRNO(EINVAL, ioctl(fd, ATLINE_IOC_ADD_RULE, &rule));
	collect = (struct atline_collect){ .flags = 4 };
	EXPECT_ERRNO(EINVAL, ioctl(fd, ATLINE_IOC_COLLECT, &collect));
	EXPECT_ERRNO(EINVAL, atline_client_cancel(CLIENT, 0, 2));
	EXPECT_ERRNO(EINVAL, atline_client_set_flags(CLIENT, 4));
}

/* Buffers are reused, so padding that was not cleared would show earlier answers. */
TEST_F(port, padding_is_zero)
{
	static unsigned char records[4096];
	char reply[1024];

	for (int len = 200; len > 180; len--) {
		struct atline_collect args = { .records = (uintptr_t)records, .size = 4096 };

		ask(CLIENT, "ATI", 0);
		sprintf(reply, LINE("%0*d") LINE("%0*d") OK, len, 0, len, 0);
		modem_serve(RIG, "ATI", reply);
		ASSERT_EQ(0, ioctl(atline_client_get_fd(CLIENT), ATLINE_IOC_COLLECT, &args));
		for (size_t at = 0; at < args.size;) {
			struct atline_record record;
			size_t end;

			memcpy(&record, records + at, sizeof(record));
			end = at + ATLINE_RECORD_SIZE(record.len);
			for (at += sizeof(record) + record.len; at < end; at++)
				ASSERT_EQ(0, records[at]);
		}
	}
}

TEST_HARNESS_MAIN
