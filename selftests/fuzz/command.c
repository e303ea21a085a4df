// SPDX-License-Identifier: GPL-2.0
/* The input is lines: two clients' commands in turn, and the answers to the port's own. */
#include "../../kernel/settings.h"
#include "fuzz.h"

static void check_rewrite(struct atline_text line)
{
	char *once = malloc(2 * line.len), *twice = malloc(4 * line.len);
	struct atline_text wire = atline_text(once, atline_command_rewrite(line, once));

	require(!atline_command_check(wire));
	require(atline_equal(wire, atline_text(twice, atline_command_rewrite(wire, twice))));
	free(once);
	free(twice);
}

static void switch_settings(struct atline_settings *settings, const struct atline_view *view,
			    struct atline_usage usage, struct atline_text *rest)
{
	atline_settings_begin(settings);
	for (int steps = 0;; steps++) {
		struct atline_text step = atline_settings_next(settings, view, usage), answer;

		if (!step.len)
			return;
		require(steps < 3 * ATLINE_SETTINGS && step.len <= sizeof(settings->step_line));
		require(!atline_command_check(step) && !atline_count(step, ';'));
		answer = atline_split(rest, '\n');
		if (!atline_settings_done(settings, !atline_starts(answer, "E"), answer, usage))
			return;
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct atline_text rest = atline_text((const char *)data, size);
	struct atline_settings settings = {};
	struct atline_view views[2] = {};
	struct atline_rules rules = {};
	static bool ready;

	require(ready || !atline_rules_init());
	ready = true;
	for (unsigned int turn = 0; rest.len; turn++) {
		struct atline_text line = atline_split(&rest, '\n');
		struct atline_view *view = &views[turn % 2];
		struct atline_command command;

		if (atline_is(line, "RDY"))
			atline_settings_reboot(&settings);
		if (atline_command_check(line))
			continue;
		atline_command_parse(&command, line, &rules);
		require(command.public_len <= line.len && command.timeout_ms);
		check_rewrite(line);
		switch_settings(&settings, view, atline_settings_usage(line), &rest);
		atline_settings_commit(&settings, view, line, !atline_starts(rest, "E"));
	}
	return 0;
}
