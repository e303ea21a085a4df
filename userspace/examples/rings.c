// SPDX-License-Identifier: GPL-2.0
/* Subscribing: report every ring that the ports remember, then new ones. Usage: rings */
#include <inttypes.h>
#include <stdio.h>

#include <atline.h>

int main(void)
{
	struct atline_monitor *monitor = atline_monitor_open(NULL, 0);
	struct atline_event *event;

	if (monitor && !atline_monitor_add_prefix(monitor, "RING") &&
	    !atline_monitor_add_prefix(monitor, "+CRING:") && !atline_monitor_seek(monitor, 0)) {
		while ((event = atline_monitor_read(monitor, -1))) {
			if (atline_event_get_type(event) == ATLINE_EVENT_URC)
				printf("%s rings (event %" PRIu64 ")\n",
				       atline_event_get_device(event), atline_event_get_seq(event));
			fflush(stdout);
			atline_event_free(event);
		}
	}
	fprintf(stderr, "%s\n", atline_last_error());
	atline_monitor_close(monitor);
	return 1;
}
