/* SPDX-License-Identifier: GPL-2.0 */
/* Varlink's framing, for both ends: JSON objects, each ended by a NUL, on a stream socket. */
#ifndef ATLINE_COMMON_VARLINK_H
#define ATLINE_COMMON_VARLINK_H

#include <stdbool.h>
#include <stddef.h>

#include <json-c/json.h>

#define VARLINK_DEFAULT_SOCKET "/run/atline/control"

struct sockaddr_un;

struct varlink_buffer {
	char *data;
	size_t len;
};

/* Blocks only if @fd does. Functions that return int give a negative errno on failure. */
struct varlink_stream {
	int fd;
	size_t max_in;		/* the longest message to accept */
	size_t max_out;		/* how much may wait for the peer */
	struct varlink_buffer in, out;
};

int varlink_address(struct sockaddr_un *address, const char *path);
/* A client's blocking stream. */
int varlink_connect(struct varlink_stream *stream, const char *path);
void varlink_close(struct varlink_stream *stream);

/* Read once. Returns the number of bytes, which is 0 at the end of the stream. */
int varlink_fill(struct varlink_stream *stream);
/*
 * Take the next message that has been read: 1, or 0 if none is complete.
 * -EBADMSG: it is not a JSON object in UTF-8. -EMSGSIZE: it is too long.
 */
int varlink_next(struct varlink_stream *stream, struct json_object **message);

/* Send what the socket takes and keep the rest. -ENOBUFS: too much is waiting. */
int varlink_send(struct varlink_stream *stream, struct json_object *message);
int varlink_flush(struct varlink_stream *stream);
/* Send a call. Takes over @parameters, which may be NULL. */
int varlink_call(struct varlink_stream *stream, const char *method, struct json_object *parameters,
		 bool more);

#endif
