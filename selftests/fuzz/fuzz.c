// SPDX-License-Identifier: GPL-2.0
#include <ell/ell.h>

#include "fuzz.h"

void fuzz_fail(const char *file, int line, const char *condition)
{
	fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, condition);
	abort();
}

char *fuzz_string(const void *data, size_t size)
{
	char *text = strndup(data, size);

	require(text);
	return text;
}

/* ell's decoder, so that ours does not judge itself. It refuses noncharacters, which are valid. */
static int next_character(const char *text, wchar_t *c)
{
	const unsigned char *bytes = (const unsigned char *)text;
	int len = l_utf8_get_codepoint(text, strnlen(text, 4), c);

	if (len > 0)
		return len;
	*c = 0xfffd;
	if (bytes[0] == 0xef && (bytes[1] == 0xb7 || bytes[1] == 0xbf) && bytes[2] >> 6 == 2)
		return 3;
	if (bytes[0] >= 0xf0 && bytes[0] <= 0xf4 && (bytes[1] & 0xcf) == 0x8f && bytes[2] == 0xbf &&
	    (bytes[3] | 1) == 0xbf)
		return 4;
	return -1;
}

static bool check_text(const char *text, const char *allowed)
{
	while (*text) {
		wchar_t c;
		int len = next_character(text, &c);

		if (len < 0)
			return false;
		if (allowed && (c < ' ' || (c >= 0x7f && c < 0xa0)) && !strchr(allowed, *text))
			return false;
		text += len;
	}
	return true;
}

bool is_utf8(const char *text)
{
	return check_text(text, NULL);
}

bool is_harmless(const char *text, const char *allowed)
{
	return check_text(text, allowed);
}

bool is_made_of(const char *text, const char *alphabet)
{
	return !text[strspn(text, alphabet)];
}

bool is_one_command(const char *text)
{
	bool quoted = false;

	if (strncmp(text, "AT+", 3) != 0)
		return false;
	for (; *text; text++) {
		quoted ^= *text == '"';
		if (*text < ' ' || *text > '~' || (*text == ';' && !quoted))
			return false;
	}
	return !quoted;
}
