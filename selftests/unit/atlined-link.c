// SPDX-License-Identifier: GPL-2.0
/* The data link's state machine, with the bearer and the clock played by hand. */
#include <kselftest_harness.h>

#include "atlined/data/link.h"

static int starts, stops, changes;

static void start(void *data __attribute__((unused)))
{
	starts++;
}

static void stop(void *data __attribute__((unused)))
{
	stops++;
}

static void changed(void *data __attribute__((unused)))
{
	changes++;
}

static const struct link_ops ops = { start, stop, changed };
/* Each test runs in a process of its own. */
static struct link machine = { .ops = &ops };

TEST(asking_twice_acts_once)
{
	link_up(&machine, 0);
	link_up(&machine, 0);
	link_bearer_up(&machine);
	EXPECT_EQ(LINK_CONNECTED, machine.state);
	EXPECT_EQ(LINK_NEVER, link_deadline(&machine));
	link_down(&machine);
	link_down(&machine);
	link_bearer_ended(&machine, LINK_FAULT_OTHER, "stopped by a signal");
	EXPECT_EQ(LINK_IDLE, machine.state);
	EXPECT_STREQ("", machine.reason);
	EXPECT_TRUE(starts == 1 && stops == 1 && changes == 4);
}

TEST(an_end_that_nobody_asked_for_is_a_failure)
{
	link_up(&machine, 0);
	link_bearer_up(&machine);
	link_bearer_ended(&machine, LINK_FAULT_NONE, "the network ended it");
	EXPECT_EQ(LINK_FAILED, machine.state);
	EXPECT_STREQ("the network ended it", machine.reason);
	link_up(&machine, 0);
	EXPECT_STREQ("", machine.reason);
	EXPECT_EQ(2, starts);
}

TEST(a_time_out_stays_the_reason)
{
	link_up(&machine, 5);
	link_tick(&machine, link_deadline(&machine) - 1);
	EXPECT_EQ(0, stops);
	link_tick(&machine, link_deadline(&machine));
	link_bearer_up(&machine);
	EXPECT_EQ(LINK_DISCONNECTING, machine.state);
	link_bearer_ended(&machine, LINK_FAULT_OTHER, "stopped by a signal");
	EXPECT_EQ(LINK_FAILED, machine.state);
	EXPECT_EQ(LINK_FAULT_TIMEOUT, machine.fault);
}

TEST(a_falling_link_may_recover_or_be_stopped)
{
	link_up(&machine, 0);
	link_bearer_up(&machine);
	link_bearer_down(&machine);
	EXPECT_TRUE(machine.state == LINK_DISCONNECTING && !stops);
	link_bearer_up(&machine);
	EXPECT_EQ(LINK_CONNECTED, machine.state);
	link_bearer_down(&machine);
	link_down(&machine);
	link_bearer_up(&machine);
	EXPECT_TRUE(machine.state == LINK_DISCONNECTING && stops == 1);
}

TEST(a_fault_leaves_an_idle_link_alone)
{
	link_abort(&machine, LINK_FAULT_OTHER, "the modem has rebooted");
	EXPECT_TRUE(machine.state == LINK_IDLE && !changes);
}

TEST_HARNESS_MAIN
