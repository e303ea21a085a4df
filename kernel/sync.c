// SPDX-License-Identifier: GPL-2.0
/*
 * A modem answers in order, but may drop any command. So the answer to a probe
 * proves that everything sent ahead of it is over, and the port is in step once
 * an answer can only be that of the last thing sent.
 *
 * Probes of one kind cannot be told apart. While the modem is silent we repeat
 * one kind; once it speaks we send another, of which none is outstanding.
 */
#include "sync.h"

#define FIRST_INTERVAL_MS	500
#define LAST_INTERVAL_MS	16000
#define SETTLE_MS		200	/* for the answers to probes that the modem queued */
#define ESCAPE_EVERY		8
#define FIRST_ESCAPE		3	/* by now the interval is longer than the guard time */

static const struct {
	const char *command;
	const char *answer;
} probes[ATLINE_PROBE_KINDS] = {
	{ "AT+CMEE?", "+CMEE" },
	{ "AT+GCAP", "+GCAP" },
	{ "AT+CSCS?", "+CSCS" },
	{ "ATS3?", "013" },
	{ "AT+IPR?", "+IPR" },
	{ "AT+CRC?", "+CRC" },
};

static const char verbose_results[] = "ATV1Q0";

static void wait(struct atline_sync *sync, unsigned int ms)
{
	sync->rearm = true;
	sync->wait_ms = ms;
}

void atline_sync_begin(struct atline_sync *sync, const struct atline_command *lost, bool escape)
{
	*sync = (struct atline_sync){
		.active = true,
		.kind = ATLINE_PROBE_KINDS - 1,
		.answered = -1,
		.escape = escape,
		.interval_ms = FIRST_INTERVAL_MS,
	};
	for (unsigned int k = 0; k < ATLINE_PROBE_KINDS; k++)
		if (!atline_is_symbol(probes[k].answer[0]) ||
		    atline_command_has_name(lost, atline_str(probes[k].answer)))
			sync->risky |= BIT(k);
	wait(sync, 0);
}

static bool is_risky(const struct atline_sync *sync, unsigned int kind)
{
	return !sync->lost_is_over && (sync->risky & BIT(kind));
}

/* The next kind whose answer would be proof, or -1. */
static int fresh_kind(const struct atline_sync *sync)
{
	for (unsigned int i = 1; i <= ATLINE_PROBE_KINDS; i++) {
		unsigned int kind = (sync->kind + i) % ATLINE_PROBE_KINDS;

		if (!sync->oldest[kind] && !is_risky(sync, kind))
			return (int)kind;
	}
	return -1;
}

static void back_off(struct atline_sync *sync)
{
	sync->interval_ms = min_t(unsigned int, sync->interval_ms * 2, LAST_INTERVAL_MS);
}

static void change_kind(struct atline_sync *sync)
{
	int kind = fresh_kind(sync);

	if (kind < 0) {
		/* The modem spoke, then kept quiet for a whole interval: it owes nothing. */
		memset(sync->oldest, 0, sizeof(sync->oldest));
		kind = (int)((sync->kind + 1) % ATLINE_PROBE_KINDS);
		back_off(sync);
	}
	sync->kind = kind;
}

static struct atline_text compose(struct atline_sync *sync, const char *command)
{
	int len = snprintf(sync->buf, sizeof(sync->buf), "%s%s%s\r", sync->escape ? "\x1b" : "",
			   sync->paused ? "\r" : "", command);

	/* If this goes unanswered, a prompt may be why. */
	sync->escape = true;
	sync->paused = false;
	wait(sync, sync->interval_ms);
	return atline_text(sync->buf, len);
}

struct atline_text atline_sync_next(struct atline_sync *sync)
{
	bool silence = sync->sent && !sync->heard;

	sync->sent++;
	sync->heard = false;
	sync->silent = silence ? sync->silent + 1 : 0;

	/* A stored profile may have made results numeric, or turned them off. */
	if (sync->unframed) {
		sync->unframed = false;
		back_off(sync);
		return compose(sync, verbose_results);
	}
	/* The modem may be in a data call. */
	if (sync->silent % ESCAPE_EVERY == FIRST_ESCAPE) {
		sync->paused = true;
		wait(sync, ATLINE_GUARD_MS);
		return atline_str("+++");
	}

	if (silence)
		back_off(sync);
	else
		change_kind(sync);
	sync->oldest[sync->kind] = sync->oldest[sync->kind] ?: sync->sent;
	sync->newest[sync->kind] = sync->sent;
	return compose(sync, probes[sync->kind].command);
}

bool atline_sync_may_hurry(const struct atline_sync *sync)
{
	return sync->silent && !sync->heard;
}

void atline_sync_nudge(struct atline_sync *sync)
{
	sync->heard = true;
	wait(sync, fresh_kind(sync) < 0 ? sync->interval_ms : SETTLE_MS);
}

bool atline_sync_is_echo(struct atline_text line)
{
	if (atline_starts(line, "+++"))
		return line.len <= strlen("+++\x1b");
	for (unsigned int k = 0; k < ATLINE_PROBE_KINDS; k++)
		if (atline_is(line, probes[k].command))
			return true;
	return atline_is(line, verbose_results);
}

bool atline_sync_line(struct atline_sync *sync, struct atline_text line)
{
	struct atline_text name = atline_name(line);

	sync->lines++;
	for (unsigned int k = 0; k < ATLINE_PROBE_KINDS; k++) {
		if (sync->oldest[k] && atline_is(name, probes[k].answer)) {
			sync->answered = (int)k;
			sync->unframed = true;
			return true;
		}
	}
	return false;
}

/* One probe of @kind is answered. Assume the least: that it is the oldest. */
static void retire(struct atline_sync *sync, unsigned int kind)
{
	unsigned int number = sync->oldest[kind];

	for (unsigned int k = 0; k < ATLINE_PROBE_KINDS; k++) {
		if (sync->newest[k] <= number)
			sync->oldest[k] = 0;
		else if (sync->oldest[k])
			sync->oldest[k] = max(sync->oldest[k], number + 1);
	}
	sync->active = number != sync->sent;
}

bool atline_sync_final(struct atline_sync *sync)
{
	int kind = sync->answered;
	/* A lost "AT&V" lists much that looks like a probe's answer, but not alone. */
	bool proof = kind >= 0 && !is_risky(sync, kind) && (sync->lost_is_over || sync->lines == 1);

	sync->answered = -1;
	sync->lines = 0;
	sync->unframed = false;
	sync->lost_is_over = true;

	if (proof)
		retire(sync, kind);
	atline_sync_nudge(sync);
	/* The modem is working through its queue towards a probe that will do. */
	if (proof && sync->oldest[sync->kind] == sync->sent)
		wait(sync, sync->interval_ms);
	else if (proof && fresh_kind(sync) >= 0)
		wait(sync, 0);
	return kind >= 0;
}
