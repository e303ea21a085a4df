// SPDX-License-Identifier: GPL-2.0
/* What one codec writes, the other must read. */
#include <gammu/gammu.h>
#include <kselftest_harness.h>

#include "atlined/sms/pdu.h"

#define NUMBER "+447700900123"

static const char *const texts[] = {
	"@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ",
	" !\"#¤%&'()*+,-./0123456789:;<=>?¡ABCDEFGHIJKLMNOPQRSTUVWXYZ",
	"ÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà",
	"^{}\\[~]|€",
	"Привет, 世界",
	"a😀b",
	"x",
};

static struct sms_draft draft;
static GSM_SMSMessage theirs;

static bool gammu_reads(const char *hex)
{
	uint8_t pdu[SMS_PDU_MAX];
	ssize_t len = gsm_from_hex(hex, pdu, sizeof(pdu));
	size_t used = 0;

	return GSM_DecodePDUFrame(NULL, &theirs, pdu, len, &used, TRUE) == ERR_NONE;
}

static const char *utf8(const unsigned char *unicode)
{
	static char text[1024];

	EncodeUTF8(text, unicode);
	return text;
}

TEST(gammu_reads_ours_at_every_length)
{
	static char text[8192], joined[8192];
	char hex[SMS_HEX_SIZE];

	for (size_t i = 0; i < sizeof(texts) / sizeof(*texts); i++) {
		for (int pad = 0; pad < 330; pad++) {
			snprintf(text, sizeof(text), "%*s%s%s", pad, "", texts[i], texts[i]);
			ASSERT_EQ(NULL, sms_draft_init(&draft, NUMBER, text, false));
			draft.sms.group = 77;
			*joined = '\0';
			while (sms_draft_next(&draft, hex)) {
				ASSERT_TRUE(gammu_reads(hex));
				ASSERT_EQ(SMS_Submit, theirs.PDU);
				ASSERT_STREQ(NUMBER, utf8(theirs.Number));
				snprintf(joined + strlen(joined), 1024, "%s", utf8(theirs.Text));
				if (!draft.sms.parts)
					continue;
				ASSERT_EQ(77, theirs.UDH.ID8bit);
				ASSERT_EQ((int)draft.sms.part, theirs.UDH.PartNumber);
				ASSERT_EQ((int)draft.sms.parts, theirs.UDH.AllParts);
			}
			ASSERT_STREQ(text, joined);
		}
	}
}

TEST(gammu_reads_our_data_and_class)
{
	char hex[SMS_HEX_SIZE];

	ASSERT_EQ(NULL, sms_draft_init(&draft, "07700 900123", "00ff1a1b", true));
	draft.sms.class = 0;
	ASSERT_NE(0, sms_draft_next(&draft, hex));
	ASSERT_TRUE(gammu_reads(hex));
	EXPECT_STREQ("07700900123", utf8(theirs.Number));
	EXPECT_EQ(SMS_Coding_8bit, theirs.Coding);
	EXPECT_EQ(0, theirs.Class);
	ASSERT_EQ(4, theirs.Length);
	EXPECT_EQ(0, memcmp(theirs.Text, "\x00\xff\x1a\x1b", 4));
}

/* gammu lays its fields out at fixed places; an SMS-DELIVER is those, closed up. */
static bool gammu_writes(GSM_SMSMessage *message, char *hex)
{
	const GSM_SMSMessageLayout *at = &PHONE_SMSDeliver;
	uint8_t frame[512] = {}, pdu[SMS_PDU_MAX] = {}, *out = pdu + 1;
	int len = 0;

	message->PDU = SMS_Deliver;
	message->DateTime = (GSM_DateTime){ .Year = 2024, .Month = 2, .Day = 29, .Hour = 12 };
	if (GSM_EncodeSMSFrame(NULL, message, frame, *at, &len, TRUE) != ERR_NONE)
		return false;
	*out++ = frame[at->firstbyte];
	out = mempcpy(out, frame + at->Number, 2 + (frame[at->Number] + 1) / 2);
	*out++ = frame[at->TPPID];
	*out++ = frame[at->TPDCS];
	out = mempcpy(out, frame + at->DateTime, 7);
	*out++ = frame[at->TPUDL];
	out = mempcpy(out, frame + at->Text, len - at->Text);
	gsm_to_hex(pdu, out - pdu, hex);
	return true;
}

TEST(we_read_gammus_at_every_length)
{
	static char text[8192], joined[8192], hex[SMS_HEX_SIZE];
	static GSM_MultiSMSMessage parts;
	static GSM_MultiPartSMSInfo info;
	static unsigned char unicode[4096];
	struct sms sms;

	for (size_t i = 0; i < sizeof(texts) / sizeof(*texts); i++) {
		for (int pad = 0; pad < 330; pad++) {
			bool wide = i == 4 || i == 5;
			size_t len = 0;

			/* gammu cuts a surrogate pair in two; joining is tested elsewhere. */
			if (i == 5 && pad % 67 == 65)
				continue;
			snprintf(text, sizeof(text), "%*s%s", pad, "", texts[i]);
			DecodeUTF8(unicode, text, strlen(text));
			memset(&parts, 0, sizeof(parts));
			GSM_ClearMultiPartSMSInfo(&info);
			info.UnicodeCoding = wide;
			info.Class = 1;
			info.EntriesNum = 1;
			info.Entries[0].Buffer = unicode;
			info.Entries[0].ID = pad % 2 && i != 5 ? SMS_ConcatenatedTextLong16bit :
								 SMS_ConcatenatedTextLong;
			ASSERT_EQ(ERR_NONE, GSM_EncodeMultiPartSMS(NULL, &info, &parts));
			for (int n = 0; n < parts.Number; n++) {
				EncodeUnicode(parts.SMS[n].Number, NUMBER, strlen(NUMBER));
				ASSERT_TRUE(gammu_writes(&parts.SMS[n], hex));
				ASSERT_TRUE(sms_decode(&sms, hex, 0));
				ASSERT_STREQ(NUMBER, sms.number);
				ASSERT_EQ(1709208000, sms.time);
				ASSERT_EQ(1, sms.class);
				ASSERT_EQ(parts.Number > 1 ? n + 1 : 0, (int)sms.part);
				len += (wide ? utf16_to_utf8 : gsm7_to_utf8)(sms.data, sms.len,
									     joined + len, 1024);
			}
			ASSERT_STREQ(text, joined);
		}
	}
}

TEST(both_read_names_and_reports_alike)
{
	static const char *const pdus[] = {
		"000407D053F41B0E00004220922100000002E834",
		"00040BD0C2303B1D1E0300004220922100000002E834",
		"00062A0C91447700091032422092210000004220922100100041",
	};
	struct sms sms;

	for (size_t i = 0; i < sizeof(pdus) / sizeof(*pdus); i++) {
		ASSERT_TRUE(gammu_reads(pdus[i]));
		ASSERT_TRUE(sms_decode(&sms, pdus[i], 0));
		EXPECT_STREQ(utf8(theirs.Number), sms.number);
	}
	EXPECT_EQ(theirs.MessageReference, sms.reference);
	EXPECT_EQ(theirs.DeliveryStatus, sms.status);
}

TEST_HARNESS_MAIN
