// SPDX-License-Identifier: GPL-2.0
/* A tty that takes a byte at a time. It needs atline_slow_tty.ko. */
#include <kselftest_harness.h>

#include "rig.h"

FIXTURE(slow) {
	struct atline_tty *tty;
};

FIXTURE_SETUP(slow)
{
	self->tty = atline_tty_attach("/dev/ttySLOW0", 0, 0);
	ASSERT_NE(NULL, self->tty);
}

FIXTURE_TEARDOWN(slow)
{
	(void)_metadata;
	atline_tty_detach(self->tty);
}

/* A wake-up that was lost would stall a command for good. */
TEST_F_TIMEOUT(slow, no_wakeup_is_lost, 600)
{
	struct atline_client *client = atline_client_open(atline_tty_get_device(self->tty));
	char text[48];

	ASSERT_NE(NULL, client);
	for (long i = 0; i < rounds(2000); i++) {
		sprintf(text, "AT+X=%ld", i);
		ask(client, text, 0);
		sprintf(text, "ok|+X: %ld|OK", i);
		ASSERT_STREQ(text, answer(client));
	}

	/* And the port may end in the middle of one. */
	ask(client, "AT+X=a long command that is still going out", 0);
}

TEST_HARNESS_MAIN
