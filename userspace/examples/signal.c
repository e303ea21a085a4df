// SPDX-License-Identifier: GPL-2.0
/* Blocking use: print the signal strength. Usage: signal [DEVICE] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <atline.h>

int main(int argc, char **argv)
{
	struct atline_client *client = atline_client_open(argc > 1 ? argv[1] : NULL);
	struct atline_answer *answer = client ? atline_client_send(client, "AT+CSQ") : NULL;
	const char *line;
	long level = 99;

	if (!answer) {
		fprintf(stderr, "%s\n", atline_last_error());
		return 1;
	}

	for (size_t i = 0; (line = atline_answer_get_line(answer, i, NULL)); i++)
		if (!strncmp(line, "+CSQ:", 5))
			level = strtol(line + 5, NULL, 10);
	if (level == 99)
		printf("unknown (%s)\n", atline_status_name(atline_answer_get_status(answer)));
	else
		printf("%ld dBm\n", 2 * level - 113);

	atline_answer_free(answer);
	atline_client_close(client);
	return level == 99;
}
