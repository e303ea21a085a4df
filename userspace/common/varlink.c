// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/json.h"
#include "common/varlink.h"

#define CLIENT_MAX_IN	(64 << 20)
#define CLIENT_MAX_OUT	(1 << 20)

static int append(struct varlink_buffer *buffer, const char *data, size_t len)
{
	char *grown = realloc(buffer->data, buffer->len + len);

	if (!grown)
		return -ENOMEM;
	memcpy(grown + buffer->len, data, len);
	buffer->data = grown;
	buffer->len += len;
	return 0;
}

/* An idle stream holds no memory. */
static void consume(struct varlink_buffer *buffer, size_t len)
{
	buffer->len -= len;
	if (buffer->len) {
		memmove(buffer->data, buffer->data + len, buffer->len);
	} else {
		free(buffer->data);
		buffer->data = NULL;
	}
}

int varlink_address(struct sockaddr_un *address, const char *path)
{
	size_t len = strlen(path);

	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (!len)
		return -ENOENT;
	if (len >= sizeof(address->sun_path))
		return -ENAMETOOLONG;
	memcpy(address->sun_path, path, len);
	return 0;
}

int varlink_connect(struct varlink_stream *stream, const char *path)
{
	struct sockaddr_un address;
	int err = varlink_address(&address, path);

	*stream = (struct varlink_stream){
		.fd = -1, .max_in = CLIENT_MAX_IN, .max_out = CLIENT_MAX_OUT,
	};
	if (err)
		return err;
	stream->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (stream->fd < 0)
		return -errno;
	if (connect(stream->fd, (struct sockaddr *)&address, sizeof(address))) {
		err = -errno;
		varlink_close(stream);
	}
	return err;
}

void varlink_close(struct varlink_stream *stream)
{
	if (stream->fd >= 0)
		close(stream->fd);
	free(stream->in.data);
	free(stream->out.data);
	*stream = (struct varlink_stream){ .fd = -1 };
}

int varlink_fill(struct varlink_stream *stream)
{
	char chunk[16384];
	ssize_t n = TEMP_FAILURE_RETRY(read(stream->fd, chunk, sizeof(chunk)));

	if (n <= 0)
		return n ? -errno : 0;
	return append(&stream->in, chunk, n) ?: (int)n;
}

static struct json_object *parse(const char *text, size_t len)
{
	struct json_tokener *tokener = json_tokener_new();
	struct json_object *object;

	if (!tokener)
		return NULL;
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	object = json_tokener_parse_ex(tokener, text, (int)len);
	json_tokener_free(tokener);
	if (json_object_is_type(object, json_type_object))
		return object;
	json_object_put(object);
	return NULL;
}

int varlink_next(struct varlink_stream *stream, struct json_object **message)
{
	struct varlink_buffer *in = &stream->in;
	size_t len = in->len ? strnlen(in->data, in->len) : 0;

	if (len > stream->max_in)
		return -EMSGSIZE;
	if (len == in->len)
		return 0;
	*message = parse(in->data, len + 1);
	consume(in, len + 1);
	return *message ? 1 : -EBADMSG;
}

int varlink_flush(struct varlink_stream *stream)
{
	struct varlink_buffer *out = &stream->out;

	while (out->len) {
		ssize_t n = TEMP_FAILURE_RETRY(send(stream->fd, out->data, out->len, MSG_NOSIGNAL));

		if (n < 0)
			return errno == EAGAIN ? 0 : -errno;
		consume(out, n);
	}
	return 0;
}

int varlink_send(struct varlink_stream *stream, struct json_object *message)
{
	int flags = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;
	size_t len;
	const char *text = json_object_to_json_string_length(message, flags, &len);

	if (!text)
		return -ENOMEM;
	/* One message may pass the limit, so that a long list can be answered. */
	if (stream->out.len > stream->max_out)
		return -ENOBUFS;
	return append(&stream->out, text, len + 1) ?: varlink_flush(stream);
}

int varlink_call(struct varlink_stream *stream, const char *method, struct json_object *parameters,
		 bool more)
{
	struct json_object *message = json_object_new_object();
	int err;

	json_set_string(message, "method", method);
	json_set(message, "parameters", parameters);
	if (more)
		json_set_bool(message, "more", true);
	err = varlink_send(stream, message);
	json_object_put(message);
	return err;
}
