// SPDX-License-Identifier: GPL-2.0
/* The input is what a client writes to the control socket. It gets as far as a method's door. */
#include <sys/socket.h>
#include <unistd.h>

#include "atlined/topic.h"
#include "atlined/varlink/idl.h"
#include "atlined/varlink/request.h"
#include "common/varlink.h"
#include "fuzz.h"

static void check_call(struct json_object *message)
{
	struct json_object *parameters = json_object_object_get(message, "parameters");
	const char *dot = strrchr(json_get_string(message, "method") ?: "", '.');
	char culprit[64];

	parameters = parameters ? json_object_get(parameters) : json_object_new_object();
	for_each_topic(topic) {
		const struct interface *interface = topic->interface;

		if (!dot || !interface)
			continue;
		for (const struct method *method = interface->methods; method->name; method++)
			if (!strcmp(method->name, dot + 1) &&
			    idl_check(interface->description, method->name, parameters, culprit,
				      sizeof(culprit)))
				require(json_object_is_type(parameters, json_type_object));
	}
	json_object_put(parameters);
}

/* Errors quote the request, and the tool prints them. */
static void check_quoting(struct json_object *message)
{
	struct json_object *reply = json_object_new_object();
	size_t len;
	char *text;
	FILE *out = open_memstream(&text, &len);

	json_set_string(reply, "method", json_get_string(message, "method"));
	json_print(out, reply);
	fclose(out);
	require(is_harmless(text, "\n"));
	free(text);
	json_object_put(reply);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct varlink_stream stream = { .max_in = 1024 };
	struct json_object *message;
	size_t piece = size / 3 + 1;
	int ends[2], n = 0;

	require(!socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends));
	stream.fd = ends[0];
	for (size_t at = 0; at < size && n >= 0; at += piece) {
		require(write(ends[1], data + at, piece < size - at ? piece : size - at) > 0);
		while (n >= 0 && varlink_fill(&stream) > 0) {
			while ((n = varlink_next(&stream, &message)) > 0) {
				check_call(message);
				check_quoting(message);
				json_object_put(message);
			}
		}
	}
	varlink_close(&stream);
	close(ends[1]);
	return 0;
}
