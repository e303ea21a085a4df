// SPDX-License-Identifier: GPL-2.0
#include <kunit/test.h>
#include <linux/module.h>

#include "framer.h"

/* The frames of @input, fed @piece bytes at a time, each followed by "|". */
static const char *frames(struct kunit *test, struct atline_text input, size_t piece)
{
	static const char * const marks[] = { "", "", "<overlong>", "<prompt>", "<raw>" };
	char *out = kunit_kzalloc(test, 256, GFP_KERNEL);
	struct atline_frame frame;
	size_t len = 0;

	KUNIT_ASSERT_NOT_NULL(test, out);
	while (input.len) {
		struct atline_text part = atline_text(input.data, min(piece, input.len));

		input = atline_skip(input, part.len);
		while (part.len) {
			atline_framer_next(test->priv, &part, &frame);
			if (frame.type == ATLINE_FRAME_NONE)
				continue;
			if (frame.type == ATLINE_FRAME_PROMPT)
				frame.text = atline_str("");
			len += scnprintf(out + len, 256 - len, "%s%s%.*s|", marks[frame.type],
					 frame.type == ATLINE_FRAME_LINE && frame.stale ? "~" : "",
					 (int)frame.text.len, frame.text.data);
		}
	}
	return out;
}

#define FRAMES(literal, piece) frames(test, atline_text(literal, sizeof(literal) - 1), piece)

static void any_split(struct kunit *test)
{
	struct atline_framer *framer = test->priv;

	framer->prompt = '>';
	for (size_t piece = 1; piece <= 24; piece++) {
		framer->junk_bytes = 0;
		KUNIT_EXPECT_STREQ(test, FRAMES("\r\n\0\377a>\r\r\nb\n\n> c\r", piece),
				   "a>|b|<prompt>|c|");
		KUNIT_EXPECT_EQ(test, framer->junk_bytes, 2);
	}
}

static void overlong(struct kunit *test)
{
	char *line = kunit_kmalloc(test, ATLINE_MAX_LINE + 1, GFP_KERNEL);
	struct atline_framer *framer = test->priv;

	KUNIT_ASSERT_NOT_NULL(test, line);
	memset(line, 'x', ATLINE_MAX_LINE + 1);
	KUNIT_EXPECT_STREQ(test, frames(test, atline_text(line, ATLINE_MAX_LINE + 1), 1000), "");
	KUNIT_EXPECT_STREQ(test, FRAMES("x\rOK\r", 1), "<overlong>|OK|");
	KUNIT_EXPECT_EQ(test, framer->junk_bytes, ATLINE_MAX_LINE + 2);
}

static void raw_starts_after_the_line_end(struct kunit *test)
{
	KUNIT_EXPECT_STREQ(test, FRAMES("3\r", 9), "3|");
	atline_framer_raw(test->priv, 3);
	KUNIT_EXPECT_STREQ(test, FRAMES("\n\n\rxOK\r", 9), "<raw>\n\rx|OK|");
}

static void stale(struct kunit *test)
{
	FRAMES("\r\nO", 9);
	atline_framer_mark(test->priv);
	KUNIT_EXPECT_STREQ(test, FRAMES("K\rOK\r", 9), "~OK|OK|");
}

static void verbatim_ends_at_an_empty_line(struct kunit *test)
{
	struct atline_framer *framer = test->priv;

	framer->prompt = '>';
	framer->verbatim = ATLINE_VERBATIM_ADJACENT;
	KUNIT_EXPECT_STREQ(test, FRAMES("\r\n>a\r\n\r\n>", 1), ">a|<prompt>|");
}

static int framer_init(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct atline_framer), GFP_KERNEL);
	return test->priv ? 0 : -ENOMEM;
}

static struct kunit_case framer_cases[] = {
	KUNIT_CASE(any_split),
	KUNIT_CASE(overlong),
	KUNIT_CASE(raw_starts_after_the_line_end),
	KUNIT_CASE(stale),
	KUNIT_CASE(verbatim_ends_at_an_empty_line),
	{}
};

static struct kunit_suite framer_suite = {
	.name = "atline-framer",
	.init = framer_init,
	.test_cases = framer_cases,
};

kunit_test_suite(framer_suite);

MODULE_DESCRIPTION("KUnit suites for n_atline");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(EXPORTED_FOR_KUNIT_TESTING);
