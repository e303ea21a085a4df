// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>

#include <atline.h>

#include "common/text.h"
#include "tool.h"

#define MAX_OPTIONS 32

enum {
	OPT_JSON = 0x1000,
	OPT_SOCKET,
	OPT_VERSION,
};

static const struct option common_table[] = {
	{ "device", required_argument, NULL, 'd' },
	{ "modem", required_argument, NULL, 'm' },
	{ "socket", required_argument, NULL, OPT_SOCKET },
	{ "json", no_argument, NULL, OPT_JSON },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, OPT_VERSION },
	{}
};

static const char common_help[] =
	"  -d, --device DEVICE  the port, such as atline0, if there are several\n"
	"  -m, --modem NAME     atlined's modem, if there are several\n"
	"  --socket PATH        atlined's socket, if not /run/atline/control\n"
	"  --json               JSON output\n"
	"\n"
	"Exit status: 0 done, 1 refused or failed, 2 wrong usage, 3 time-out.\n";

struct common_options common;

static const struct command *current;

static void __attribute__((format(printf, 1, 0))) complain(const char *format, va_list args)
{
	char message[1024];

	vsnprintf(message, sizeof(message), format, args);
	fflush(stdout);
	fputs("atline: ", stderr);
	text_print(stderr, message, strlen(message));
	fputc('\n', stderr);
}

int fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(format, args);
	va_end(args);
	return EXIT_FAILED;
}

void usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(format, args);
	va_end(args);
	fprintf(stderr, "Try 'atline %s%s--help'.\n", current ? current->name : "",
		current ? " " : "");
	exit(EXIT_USAGE);
}

int catch_stop_signals(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		exit(fail("cannot catch signals: %m"));
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	return fd;
}

uint64_t parse_number(const char *what, const char *text, uint64_t min, uint64_t max)
{
	uint64_t value;
	char *end;

	errno = 0;
	value = strtoull(text, &end, 10);
	if (!isdigit((unsigned char)*text) || *end || errno || value < min || value > max)
		usage_error("%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
			    what, min, max, text);
	return value;
}

unsigned int parse_seconds_as_ms(const char *what, const char *text)
{
	char *end;
	double ms = strtod(text, &end) * 1000;

	if (*end || !(ms >= 1 && ms <= ATLINE_MAX_TIMEOUT_MS))
		usage_error("%s takes seconds, from 0.001 to %d, not '%s'", what,
			    ATLINE_MAX_TIMEOUT_MS / 1000, text);
	return (unsigned int)ms;
}

static void list_commands(const char *title, const struct command *const *list)
{
	printf("\n%s\n", title);
	for (; *list; list++)
		printf("  %-9s %s\n", (*list)->name, (*list)->summary);
}

static void print_help(void)
{
	if (current) {
		fputs(current->usage, stdout);
	} else {
		puts("usage: atline COMMAND [OPTION...]");
		list_commands("On a port:", port_commands);
		list_commands("Through atlined:", phone_commands);
	}
	printf("\nFor every command:\n%s", common_help);
}

static bool handle_common_option(int option, char **argv)
{
	switch (option) {
	case 'd':
		common.device = optarg;
		return true;
	case 'm':
		common.modem = optarg;
		return true;
	case OPT_SOCKET:
		common.socket = optarg;
		return true;
	case OPT_JSON:
		common.json = true;
		return true;
	case OPT_VERSION:
		printf("atline %s\n", atline_version());
		exit(EXIT_DONE);
	case 'h':
		print_help();
		exit(EXIT_DONE);
	case ':':
		usage_error("%s needs a value", argv[optind - 1]);
	case '?':
		if (optopt > ' ' && optopt < 0x7f && strncmp(argv[optind - 1], "--", 2) != 0)
			usage_error("unknown option -%c", optopt);
		usage_error("unknown option %s", argv[optind - 1]);
	default:
		return false;
	}
}

int next_option(int argc, char **argv, const struct option *options)
{
	struct option all[MAX_OPTIONS + sizeof(common_table) / sizeof(*common_table)];
	size_t n = 0;
	int option;

	for (; options && options[n].name && n < MAX_OPTIONS; n++)
		all[n] = options[n];
	memcpy(all + n, common_table, sizeof(common_table));

	/* Ahead of the subcommand, stop at its name. */
	do
		option = getopt_long(argc, argv, current ? ":d:m:h" : "+:d:m:h", all, NULL);
	while (handle_common_option(option, argv));
	return option;
}

static const struct command *find_command(const struct command *const *list, const char *name)
{
	while (*list && strcmp((*list)->name, name) != 0)
		list++;
	return *list;
}

int main(int argc, char **argv)
{
	int status;

	next_option(argc, argv, NULL);
	if (optind == argc)
		usage_error("no command given");
	argc -= optind;
	argv += optind;

	current = find_command(port_commands, *argv) ?: find_command(phone_commands, *argv);
	if (!current)
		usage_error("unknown command '%s'", *argv);

	optind = 0;
	status = current->run(argc, argv);
	if (fflush(stdout) || ferror(stdout))
		return fail("cannot write the output: %m");
	return status;
}
