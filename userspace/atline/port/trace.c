// SPDX-License-Identifier: GPL-2.0
/* The module's tracepoints, read through a tracing instance of our own. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "commands.h"
#include "common/text.h"

#define TRACEFS "/sys/kernel/tracing"

struct entry {
	double time;
	const char *point, *device, *client, *pid, *kind, *text;
};

static int write_setting(int dir, const char *name, const char *value)
{
	int fd = openat(dir, name, O_WRONLY | O_CLOEXEC);
	int err = fd < 0 || write(fd, value, strlen(value)) < 0 ? -1 : 0;

	if (fd >= 0)
		close(fd);
	return err;
}

/* Cut @rest at @mark, and return what was ahead of that. */
static char *take_until(char **rest, const char *mark)
{
	char *head = *rest, *end = head ? strstr(head, mark) : NULL;

	if (end)
		*end = '\0';
	*rest = end ? end + strlen(mark) : NULL;
	return head;
}

/* "task-7 [000] ..... 12.345678: atline_urc: atline0 client=- pid=0 kind=urc text=RING" */
static bool parse(char *line, struct entry *entry)
{
	const char *stamp = strrchr(take_until(&line, ": atline_"), ' ');

	entry->point = take_until(&line, ": ");
	entry->device = take_until(&line, " client=");
	entry->client = take_until(&line, " pid=");
	entry->pid = take_until(&line, " kind=");
	entry->kind = take_until(&line, " text=");
	entry->text = line;
	entry->time = stamp ? strtod(stamp, NULL) : 0;
	return line;
}

static double seconds_of(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void print_entry(const struct entry *entry)
{
	double time = entry->time - seconds_of(CLOCK_MONOTONIC) + seconds_of(CLOCK_REALTIME);
	bool is_note = !strcmp(entry->kind, "port") || !strcmp(entry->kind, "end") ||
		       !strcmp(entry->kind, "data");
	const char *arrow = !strcmp(entry->point, "command") ? "->" :
			    !strcmp(entry->point, "answer") ? "<-" : "<~";
	time_t seconds = (time_t)time;
	char who[48] = "";
	struct tm tm;

	if (common.json) {
		printf("{\"time\":%.6f,\"device\":\"%s\",\"client\":", time, entry->device);
		text_print_json(stdout, entry->client, strlen(entry->client));
		printf(",\"pid\":%s,\"kind\":\"%s\",\"text\":", entry->pid, entry->kind);
		text_print_json(stdout, entry->text, strlen(entry->text));
		puts("}");
		return;
	}

	if (strcmp(entry->pid, "0") != 0)
		snprintf(who, sizeof(who), "%s[%s]", entry->client, entry->pid);
	localtime_r(&seconds, &tm);
	printf("%02d:%02d:%02d.%06d %s %-20s %s %s%s%s\n", tm.tm_hour, tm.tm_min, tm.tm_sec,
	       (int)((time - (double)seconds) * 1e6), entry->device, who, arrow, is_note ? "[" : "",
	       entry->text, is_note ? "]" : "");
}

static void print_lines(char *rest, const char *device)
{
	while (rest && *rest) {
		char *line = take_until(&rest, "\n");
		struct entry entry;

		if (!strncmp(line, "CPU:", 4) && strstr(line, "LOST"))
			fail("the trace fell behind: %s", line);
		else if (parse(line, &entry) && (!device || !strcmp(device, entry.device)))
			print_entry(&entry);
	}
}

static int follow(int pipe, int stop)
{
	struct pollfd fds[] = {
		{ .fd = pipe, .events = POLLIN },
		{ .fd = stop, .events = POLLIN },
	};
	char *real = common.device ? realpath(common.device, NULL) : NULL;
	const char *device = common.device ? basename(real ?: common.device) : NULL;
	/* The kernel gives whole lines, a page or two at a time. */
	static char text[1 << 17];
	ssize_t len = 0;

	fprintf(stderr, "atline: tracing; stop with Ctrl-C\n");
	while (!fds[1].revents && !fflush(stdout) && poll(fds, 2, -1) > 0) {
		while ((len = read(pipe, text, sizeof(text) - 1)) > 0) {
			text[len] = '\0';
			print_lines(text, device);
		}
	}
	free(real);
	return len < 0 && errno != EAGAIN ? fail("cannot read the trace: %m") : EXIT_DONE;
}

static int trace_in(const char *instance, int stop)
{
	int dir = open(instance, O_DIRECTORY | O_CLOEXEC);
	int pipe = openat(dir, "trace_pipe", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	int status;

	/* Or poll() would wait for the buffer to be half full. */
	write_setting(dir, "buffer_percent", "0");
	if (pipe < 0 || write_setting(dir, "trace_clock", "mono") ||
	    write_setting(dir, "events/atline/enable", "1"))
		status = fail("cannot turn on the tracepoints in %s: %m", instance);
	else
		status = follow(pipe, stop);
	if (pipe >= 0)
		close(pipe);
	close(dir);
	return status;
}

static int run(int argc, char **argv)
{
	char instance[64];
	int status, stop;

	next_option(argc, argv, NULL);
	if (optind < argc)
		usage_error("unexpected '%s'; a port is chosen with -d", argv[optind]);
	if (access("/sys/module/n_atline", F_OK))
		return fail("the n_atline module is not loaded: run 'modprobe n_atline' as root");

	/* The instance must be removed, however we are stopped. */
	stop = catch_stop_signals();

	if (access(TRACEFS "/instances", F_OK) && errno == ENOENT)
		mount("tracefs", TRACEFS, "tracefs", MS_NOSUID | MS_NODEV | MS_NOEXEC, NULL);
	snprintf(instance, sizeof(instance), TRACEFS "/instances/atline-%d", getpid());
	if (mkdir(instance, 0700))
		return fail("cannot trace: %m; it needs root, and CONFIG_EVENT_TRACING");
	status = trace_in(instance, stop);
	rmdir(instance);
	return status;
}

const struct command trace_command = {
	.name = "trace",
	.summary = "show the conversation with the modem",
	.usage = "usage: atline trace\n"
		 "Shows commands (->), answers (<-) and unsolicited results (<~) with times and\n"
		 "client names. PINs and passwords are masked, and payloads are left out.\n",
	.run = run,
};
