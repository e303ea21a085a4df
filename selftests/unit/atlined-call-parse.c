// SPDX-License-Identifier: GPL-2.0
/* Causes, dial strings, block lists, the SIM's emergency numbers and the limits on calls. */
#include <kselftest_harness.h>

#include "atlined/call/number.h"
#include "atlined/call/rules.h"

TEST(causes_come_as_words_or_numbers)
{
	EXPECT_EQ(CAUSE_BUSY, parse_ceer("+CEER: \"CC setup error\",17,\"User busy\""));
	EXPECT_EQ(CAUSE_BUSY, parse_ceer("+CEER: 0,17"));
	EXPECT_EQ(CAUSE_CONGESTION, parse_ceer("+CEER: 34"));
	EXPECT_EQ(CAUSE_REMOTE, parse_ceer("+CEER: Normal, unspecified"));
	EXPECT_EQ(CAUSE_NONE, parse_ceer("+CEER: No cause information available"));
	EXPECT_EQ(CAUSE_NONE, parse_ceer(NULL));
	EXPECT_EQ(CAUSE_OUT_OF_SERVICE, parse_call_result("+CME ERROR: 30"));
}

TEST(dial_strings)
{
	struct dial_string dial;

	ASSERT_TRUE(!parse_dial_string("#31#(07700) 900-123,, 12;3#", &dial));
	EXPECT_STREQ("07700900123", dial.number);
	EXPECT_STREQ(",,12;3#", dial.tones);
	EXPECT_EQ(CALLER_ID_HIDE, dial.caller_id);
	EXPECT_TRUE(!!parse_dial_string(",123", &dial));
	EXPECT_TRUE(!!parse_dial_string("123,4\rATZ", &dial));
	EXPECT_TRUE(!!parse_dial_string("#31#", &dial));
}

TEST(block_lists)
{
	EXPECT_TRUE(block_matches("07700 900123", "+447700900123"));
	EXPECT_TRUE(block_matches("+447700900123", "07700900123"));
	EXPECT_TRUE(block_matches("+44 7700 9*", "+447700900123"));
	EXPECT_TRUE(block_matches("Withheld", ""));
	EXPECT_FALSE(block_matches("123", "+447700900123"));
	EXPECT_FALSE(block_matches("+447700900123", ""));
	EXPECT_FALSE(block_matches("withheld", "+447700900123"));
}

TEST(emergency_numbers_on_both_kinds_of_card)
{
	char code[ECC_DIGITS + 1];
	struct sim_file file;

	ASSERT_TRUE(parse_sim_file("+CRSM: 144,0,\"620B8205422100100280020020\"", &file));
	EXPECT_TRUE(file.size == 32 && file.record_len == 16);
	ASSERT_TRUE(parse_sim_file("+CRSM: 144,0,\"0000000F6FB7040000FFFF01020000\"", &file));
	EXPECT_TRUE(file.size == 15 && file.record_len == 0);
	EXPECT_FALSE(parse_sim_file("+CRSM: 106,130", &file));
	ASSERT_TRUE(parse_ecc("+CRSM: 144,0,\"11F2FF99F9FFFFFFFF\"", 3, code));
	EXPECT_STREQ("999", code);
	EXPECT_FALSE(parse_ecc("+CRSM: 144,0,\"11F2FF99F9FFFFFFFF\"", 6, code));
	EXPECT_FALSE(parse_ecc("+CRSM: 144,0,\"11F2FF\"", 3, code));
	EXPECT_TRUE(number_is_always_emergency("118", false));
	EXPECT_FALSE(number_is_always_emergency("118", true));
}

TEST(five_in_a_conference_and_seven_in_all)
{
	struct tracker t = {};

	for (unsigned int i = 0; i < 5; i++)
		t.calls[i] = (struct call){ .id = i + 1, .state = i ? CALL_ACTIVE : CALL_HOLDING };
	EXPECT_TRUE(!why_not_merge(&t));
	t.calls[5] = (struct call){ .id = 6, .state = CALL_ACTIVE };
	EXPECT_STREQ("a conference takes 5 calls at most", why_not_merge(&t));
	t.calls[6] = (struct call){ .id = 7, .state = CALL_WAITING };
	EXPECT_STREQ("there are 7 calls already", why_not_dial(&t));
}

TEST_HARNESS_MAIN
