// SPDX-License-Identifier: GPL-2.0
#include <stdbool.h>

#include "common/text.h"

/* Unicode table 3-7: no overlong forms, surrogates or values past U+10FFFF. */
size_t text_utf8_len(const char *text, size_t len)
{
	const unsigned char *s = (const unsigned char *)text;
	unsigned char low = s[0] == 0xe0 ? 0xa0 : s[0] == 0xf0 ? 0x90 : 0x80;
	unsigned char high = s[0] == 0xed ? 0x9f : s[0] == 0xf4 ? 0x8f : 0xbf;
	size_t need = s[0] < 0xe0 ? 2 : s[0] < 0xf0 ? 3 : 4;

	if (s[0] < 0x80)
		return 1;
	if (s[0] < 0xc2 || s[0] > 0xf4 || len < need || s[1] < low || s[1] > high)
		return 0;
	for (size_t i = 2; i < need; i++)
		if ((s[i] & 0xc0) != 0x80)
			return 0;
	return need;
}

/* The value to escape for the character of @n bytes at @s, or -1 if it is harmless. */
static int needs_escape(const unsigned char *s, size_t n)
{
	if (n == 0 || s[0] < 0x20 || s[0] == 0x7f)
		return s[0];
	/* Terminals obey the C1 controls, U+0080 to U+009F, too. */
	return s[0] == 0xc2 && s[1] < 0xa0 ? s[1] : -1;
}

static void print_escaped(FILE *out, const char *text, size_t len, bool json)
{
	while (len) {
		size_t n = text_utf8_len(text, len);
		int value = needs_escape((const unsigned char *)text, n);

		if (value == '\r' || value == '\n')
			fputs(value == '\r' ? "\\r" : "\\n", out);
		else if (value >= 0)
			fprintf(out, json ? "\\u%04x" : "\\x%02x", value);
		else if (json && (*text == '"' || *text == '\\'))
			fprintf(out, "\\%c", *text);
		else
			fwrite(text, 1, n, out);

		n = n ?: 1;
		text += n;
		len -= n;
	}
}

void text_print(FILE *out, const char *text, size_t len)
{
	print_escaped(out, text, len, false);
}

void text_print_json(FILE *out, const char *text, size_t len)
{
	fputc('"', out);
	print_escaped(out, text, len, true);
	fputc('"', out);
}
