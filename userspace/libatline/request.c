// SPDX-License-Identifier: LGPL-2.1-or-later
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

struct atline_request {
	struct atline_submit args;
	void *payload;
	char command[];
};

/* The kernel would refuse the same, but could not say why. */
static int check_command(const char *command, size_t len)
{
	bool quoted = false;

	if (len > ATLINE_MAX_COMMAND)
		return atl_fail(EMSGSIZE, "the command is over %d bytes", ATLINE_MAX_COMMAND);
	if (strncasecmp(command, "AT", 2) != 0)
		return atl_fail(EINVAL, "a command starts with AT, as AT+CSQ does");

	for (size_t i = 0; i < len; i++) {
		unsigned char c = command[i];

		quoted ^= c == '"';
		if (c < ' ' || c == 0x7f)
			return atl_fail(EINVAL, "the command holds the control character 0x%02x: "
					"give one command, with no line end", c);
		if (c > 0x7f && !quoted)
			return atl_fail(EINVAL, "byte %zu of the command is not ASCII, and outside "
					"straight quotes", i + 1);
	}
	return 0;
}

struct atline_request *atline_request_new(const char *command)
{
	size_t len = strlen(command);
	struct atline_request *request;

	if (check_command(command, len))
		return NULL;
	request = atl_alloc(sizeof(*request) + len);
	if (!request)
		return NULL;
	memcpy(request->command, command, len);
	request->args.command = (uintptr_t)request->command;
	request->args.command_len = len;
	return request;
}

void atline_request_free(struct atline_request *request)
{
	if (request)
		free(request->payload);
	free(request);
}

struct atline_submit atl_request_args(const struct atline_request *request)
{
	return request->args;
}

void atline_request_set_timeout(struct atline_request *request, unsigned int ms)
{
	request->args.timeout_ms = ms;
}

void atline_request_set_queue_timeout(struct atline_request *request, unsigned int ms)
{
	request->args.queue_timeout_ms = ms;
}

void atline_request_set_priority(struct atline_request *request, enum atline_priority priority)
{
	request->args.priority = (int16_t)priority;
}

void atline_request_add_flags(struct atline_request *request, unsigned int flags)
{
	request->args.flags |= flags;
}

static int set_text(char *field, size_t room, const char *what, const char *text)
{
	size_t len = strlen(text);

	if (!len || strpbrk(text, "\r\n"))
		return atl_fail(EINVAL, "%s must be one line, and not empty", what);
	if (len >= room)
		return atl_fail(EMSGSIZE, "%s is too long: there is room for %zu bytes", what,
				room ? room - 1 : 0);
	memcpy(field, text, len + 1);
	return 0;
}

int atline_request_set_expect(struct atline_request *request, const char *prefix)
{
	return set_text(request->args.expect, sizeof(request->args.expect), "the expected prefix",
			prefix);
}

int atline_request_set_prompt(struct atline_request *request, const char *prompt)
{
	char *field = request->args.prompt;

	if (set_text(field, sizeof(request->args.prompt), "the prompt", prompt))
		return -1;
	/* "> " has no line end, and its space is optional. */
	if (!strcmp(field + 1, " "))
		field[1] = '\0';
	return 0;
}

int atline_request_add_final(struct atline_request *request, const char *final)
{
	char *finals = request->args.finals;
	size_t len = strlen(finals), start = len ? len + 1 : 0;

	if (set_text(finals + start, sizeof(request->args.finals) - start, "a final result", final))
		return -1;
	if (len)
		finals[len] = '\n';
	return 0;
}

static int set_payload(struct atline_request *request, const void *data, size_t len,
		       unsigned int counted)
{
	void *copy;

	if (len > ATLINE_MAX_PAYLOAD)
		return atl_fail(EMSGSIZE, "the payload is over %d bytes", ATLINE_MAX_PAYLOAD);
	copy = atl_alloc(len + 1);
	if (!copy)
		return -1;
	if (len)
		memcpy(copy, data, len);

	free(request->payload);
	request->payload = copy;
	request->args.payload = (uintptr_t)copy;
	request->args.payload_len = len;
	request->args.flags &= ~ATLINE_REQ_COUNTED;
	request->args.flags |= ATLINE_REQ_PAYLOAD | counted;
	return 0;
}

int atline_request_set_payload(struct atline_request *request, const char *text)
{
	if (strpbrk(text, "\x1a\x1b"))
		return atl_fail(EINVAL, "the payload holds Ctrl-Z or ESC, which would end it");
	return set_payload(request, text, strlen(text), 0);
}

int atline_request_set_counted_payload(struct atline_request *request, const void *data,
				       size_t len)
{
	return set_payload(request, data, len, ATLINE_REQ_COUNTED);
}

int atline_request_set_binary_field(struct atline_request *request, unsigned int field)
{
	if (field < 1 || field > UINT8_MAX)
		return atl_fail(EINVAL, "fields are numbered from 1 to %d", UINT8_MAX);
	request->args.binary_field = field;
	return 0;
}
