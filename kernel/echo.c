// SPDX-License-Identifier: GPL-2.0
#include "echo.h"

void atline_echo_begin(struct atline_echo *echo, struct atline_text command)
{
	command = atline_trim(command);
	memcpy(echo->command, command.data, command.len);
	echo->due = atline_text(echo->command, command.len);
	echo->seen = false;
	echo->payload = atline_text(NULL, 0);
	echo->payload_echoed = 0;
	echo->payload_over = false;
}

void atline_echo_close(struct atline_echo *echo, bool named)
{
	echo->due.len = 0;
	echo->payload_over |= named && echo->payload.len;
}

static bool same(char a, char b)
{
	return a == b || toupper(a) == toupper(b);
}

static size_t common_head(struct atline_text a, struct atline_text b)
{
	size_t n = 0;

	while (n < a.len && n < b.len && same(a.data[n], b.data[n]))
		n++;
	return n;
}

static size_t common_tail(struct atline_text a, struct atline_text b)
{
	size_t n = 0;

	while (n < a.len && n < b.len && same(a.data[a.len - n - 1], b.data[b.len - n - 1]))
		n++;
	return n;
}

/*
 * Two thirds must agree: around one stretch that was dropped or garbled, or in
 * place. The end alone is not enough, since an answer may repeat an argument.
 */
static bool resembles(struct atline_text line, struct atline_text sent)
{
	size_t shorter = min(line.len, sent.len), longer = max(line.len, sent.len);
	size_t head = common_head(line, sent);
	size_t around = min(head + common_tail(line, sent), shorter);
	size_t in_place = 0;

	if (head < 2 && around + 3 < sent.len)
		around = 0;
	/* No answer starts as the command does and goes on in noise. */
	if (head >= 2 && head < line.len && !atline_is_printable(line.data[head]))
		return true;
	for (size_t i = 0; i < shorter; i++)
		in_place += same(line.data[i], sent.data[i]);
	return max(around, in_place) * 3 >= longer * 2;
}

static enum atline_echo_verdict match_command(struct atline_echo *echo, struct atline_text *line,
					      bool meaningful)
{
	struct atline_text due = echo->due;
	bool whole = line->len == due.len && common_head(*line, due) == due.len;
	/* A URC may cut the echo in two. */
	bool part = (line->len > 1 || echo->seen) && atline_has_prefix(due, *line);

	if ((whole && !echo->seen) || (part && !meaningful)) {
		echo->due = atline_skip(due, line->len);
		return ATLINE_ECHO_YES;
	}
	if (echo->seen)
		return ATLINE_ECHO_NO;

	/* Many a word ends with "at". */
	if (due.len > 2 && common_tail(*line, due) == due.len) {
		line->len -= due.len;
		echo->due.len = 0;
		return ATLINE_ECHO_SUFFIX;
	}
	if (!meaningful && resembles(*line, due)) {
		echo->due.len = 0;
		return ATLINE_ECHO_DAMAGED;
	}
	return ATLINE_ECHO_NO;
}

static bool is_visible(char c)
{
	return c != ' ' && atline_is_printable(c);
}

/* Less what the framer drops from the start of a line, and a closing Ctrl-Z. */
static struct atline_text visible_part(struct atline_text text)
{
	while (text.len && !is_visible(text.data[0]))
		text = atline_skip(text, 1);
	while (text.len && !is_visible(text.data[text.len - 1]))
		text.len--;
	return text;
}

static bool match_payload(struct atline_echo *echo, struct atline_text line, bool meaningful)
{
	struct atline_text due = visible_part(atline_skip(echo->payload, echo->payload_echoed));
	size_t len = 0;

	while (len < due.len && !atline_is_eol(due.data[len]))
		len++;
	due = visible_part(atline_text(due.data, len));
	line = visible_part(line);

	if (!line.len || !atline_has_prefix(due, line))
		return false;
	/* A message may well say "OK". Believe it of a modem that echoed the command. */
	if (meaningful && !(echo->seen && line.len == due.len))
		return false;
	echo->payload_echoed = due.data + line.len - echo->payload.data;
	return true;
}

enum atline_echo_verdict atline_echo_match(struct atline_echo *echo, struct atline_text *line,
					   bool meaningful)
{
	enum atline_echo_verdict verdict = ATLINE_ECHO_NO;

	if (echo->due.len)
		verdict = match_command(echo, line, meaningful);
	if (verdict != ATLINE_ECHO_NO)
		echo->seen = true;
	else if (echo->payload.len && !echo->payload_over && match_payload(echo, *line, meaningful))
		verdict = ATLINE_ECHO_YES;
	return verdict;
}
