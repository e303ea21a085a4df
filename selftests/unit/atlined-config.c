// SPDX-License-Identifier: GPL-2.0
#include <sys/mman.h>

#include <kselftest_harness.h>

#include "atlined/config.h"

/* Each test runs in a process of its own. */
static struct config config;

static bool load(const char *text)
{
	int fd = memfd_create("config", 0);
	char path[32];
	bool ok;

	config_free(&config);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	ok = dprintf(fd, "%s", text) >= 0 && config_load(&config, path, true) &&
	     config_check(&config);
	close(fd);
	return ok;
}

TEST(any_editor_will_do)
{
	ASSERT_TRUE(load("\xef\xbb\xbf[ Modem ]\r\n; note\r\n\r\n\tPORT=/dev/ttyS1 \r\n"
			 "apn = \"internet\"\r\n[modem b]\nport = /dev/ttyS2\nSpeed = 9600"));
	EXPECT_STREQ("modem0", config.modems->name);
	EXPECT_STREQ("/dev/ttyS1", config.modems->port);
	EXPECT_STREQ("internet", config.modems->apn);
	EXPECT_STREQ("b", config.modems->next->name);
	EXPECT_EQ(9600U, config.modems->next->speed);
}

TEST(comments_and_pasted_spaces_are_not_values)
{
	ASSERT_TRUE(load("[modem] ; first\nport =\u00a0/dev/a#1  # USB\nprofile = \"./a #b\"\n"));
	EXPECT_STREQ("/dev/a#1", config.modems->port);
	EXPECT_STREQ("./a #b", config.modems->profile);
}

TEST(a_mistake_is_named_with_its_line)
{
	static const char *const cases[][2] = {
		{ "[modem]\n\nprot = x\n", ":3: unknown key 'prot'" },
		{ "port = x\n", ":1: put a [modem] line" },
		{ "[modem]\nspeed = fast\n", ":2: bad speed 'fast'" },
		{ "[modem]\napn = a\"b\n", ":2: bad apn" },
		{ "[modem]\nport\n", ":2: expected KEY = VALUE" },
		{ "[phone]\n", ":1: unknown section 'phone'" },
		{ "# note\r[modem]\r", ":1: lines must end with LF" },
		{ "[\n", ":1: a section's name" },
	};

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		EXPECT_FALSE(load(cases[i][0])) TH_LOG("%s", cases[i][0]);
		EXPECT_TRUE(!!strstr(config.error, cases[i][1])) TH_LOG("%s", config.error);
	}
}

TEST(only_the_default_file_may_be_missing)
{
	EXPECT_TRUE(config_load(&config, "/nonexistent/atline.conf", false));
	EXPECT_FALSE(config_load(&config, "/nonexistent/atline.conf", true));
	EXPECT_FALSE(config_check(&config));
}

TEST(options_override_the_first_modem)
{
	ASSERT_TRUE(load("[modem a]\nport = one\n[modem b]\nport = two\n"));
	ASSERT_TRUE(config_override(&config, "port", "three"));
	ASSERT_TRUE(config_check(&config));
	EXPECT_STREQ("three", config.modems->port);
	EXPECT_STREQ("two", config.modems->next->port);
}

TEST_HARNESS_MAIN
