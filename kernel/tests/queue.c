// SPDX-License-Identifier: GPL-2.0
#include <kunit/test.h>

#include "queue.h"

struct bench {
	struct atline_queue queue;
	struct atline_lanes clients[3];
	u64 now;
};

/* Its token is its client's letter. */
static struct atline_request *add(struct kunit *test, char client, enum atline_priority priority,
				  unsigned int flags)
{
	struct atline_request *req = kunit_kzalloc(test, sizeof(*req), GFP_KERNEL);
	struct bench *bench = test->priv;

	KUNIT_ASSERT_NOT_NULL(test, req);
	req->token = client;
	req->priority = priority;
	req->flags = flags;
	atline_queue_add(&bench->queue, &bench->clients[client - 'a'], req);
	return req;
}

/* Serve whatever can be served, each command taking @ms. */
static const char *drain(struct kunit *test, unsigned int ms)
{
	char *order = kunit_kzalloc(test, 64, GFP_KERNEL);
	struct bench *bench = test->priv;
	struct atline_request *req;

	KUNIT_ASSERT_NOT_NULL(test, order);
	for (int i = 0; i < 63 && (req = atline_queue_pick(&bench->queue, bench->now)); i++) {
		order[i] = (char)req->token;
		bench->now = atline_after(bench->now, ms);
		atline_queue_done(&bench->queue, bench->now);
	}
	return order;
}

static void turns(struct kunit *test)
{
	struct bench *bench = test->priv;

	for (const char *client = "aaabb"; *client; client++)
		add(test, *client, ATLINE_PRIORITY_NORMAL, 0);
	atline_queue_remove(&bench->clients[2], add(test, 'c', ATLINE_PRIORITY_NORMAL, 0));
	KUNIT_EXPECT_STREQ(test, drain(test, 1), "ababa");
}

static void priorities(struct kunit *test)
{
	add(test, 'c', ATLINE_PRIORITY_LOW, 0);
	add(test, 'b', ATLINE_PRIORITY_NORMAL, 0);
	for (int i = 0; i < 18; i++)
		add(test, 'a', ATLINE_PRIORITY_URGENT, 0);
	KUNIT_EXPECT_STREQ(test, drain(test, 1), "aaaaaaaabaaaaaaaacaa");
}

static void idle_hold_lapses(struct kunit *test)
{
	struct bench *bench = test->priv;

	add(test, 'a', ATLINE_PRIORITY_NORMAL, ATLINE_REQ_HOLD);
	add(test, 'b', ATLINE_PRIORITY_NORMAL, 0);
	KUNIT_EXPECT_STREQ(test, drain(test, 1), "a");
	bench->now = atline_after(bench->now, ATLINE_HOLD_IDLE_MS) - 1;
	KUNIT_EXPECT_STREQ(test, drain(test, 1), "");
	bench->now++;
	KUNIT_EXPECT_STREQ(test, drain(test, 1), "b");
}

static void busy_hold_is_bounded_in_time(struct kunit *test)
{
	for (int i = 0; i < 6; i++)
		add(test, 'a', ATLINE_PRIORITY_NORMAL, ATLINE_REQ_HOLD);
	add(test, 'b', ATLINE_PRIORITY_NORMAL, 0);
	KUNIT_EXPECT_STREQ(test, drain(test, ATLINE_HOLD_MS / 4), "aaaabaa");
}

static int queue_init(struct kunit *test)
{
	struct bench *bench = kunit_kzalloc(test, sizeof(*bench), GFP_KERNEL);

	if (!bench)
		return -ENOMEM;
	atline_queue_init(&bench->queue);
	for (size_t i = 0; i < ARRAY_SIZE(bench->clients); i++)
		atline_lanes_init(&bench->clients[i]);
	test->priv = bench;
	return 0;
}

static struct kunit_case queue_cases[] = {
	KUNIT_CASE(turns),
	KUNIT_CASE(priorities),
	KUNIT_CASE(idle_hold_lapses),
	KUNIT_CASE(busy_hold_is_bounded_in_time),
	{}
};

static struct kunit_suite queue_suite = {
	.name = "atline-queue",
	.init = queue_init,
	.test_cases = queue_cases,
};

kunit_test_suite(queue_suite);
