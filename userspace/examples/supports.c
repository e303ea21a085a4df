// SPDX-License-Identifier: GPL-2.0
/* Event-loop use: ask several things at once. Usage: supports COMMAND... */
#include <errno.h>
#include <poll.h>
#include <stdio.h>

#include <atline.h>

static int fail(void)
{
	fprintf(stderr, "%s\n", atline_last_error());
	return 1;
}

int main(int argc, char **argv)
{
	struct atline_client *client = atline_client_open(NULL);
	struct pollfd fd = { .events = POLLIN };
	struct atline_answer *answer;
	int waiting = argc - 1;

	if (!client)
		return fail();
	for (int i = 1; i < argc; i++) {
		struct atline_request *request = atline_request_new(argv[i]);

		if (!request || atline_client_submit(client, request, i))
			return fail();
		atline_request_free(request);
	}

	fd.fd = atline_client_get_fd(client);
	while (waiting && poll(&fd, 1, -1) > 0) {
		for (; (answer = atline_client_collect(client)); waiting--) {
			printf("%s: %s\n", argv[atline_answer_get_token(answer)],
			       atline_status_name(atline_answer_get_status(answer)));
			atline_answer_free(answer);
		}
		if (errno != EAGAIN)
			return fail();
	}
	atline_client_close(client);
	return 0;
}
