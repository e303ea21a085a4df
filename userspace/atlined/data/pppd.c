// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "atlined/data/pppd.h"
#include "atlined/util.h"

struct child *pppd_start(const char *tty, struct child_options options)
{
	/* An absolute path, so that pppd cannot take it for an option. */
	char path[PATH_MAX];
	/* These also override whatever /etc/ppp/options says for dial-in use. */
	const char *const argv[] = {
		"pppd", path, "nodetach", "nopersist", "logfd", "2",
		/* Three-wire UARTs and many USB modems have no carrier or flow lines. */
		"local", "nocrtscts", "nolock",
		"noauth", "noipdefault", "ipcp-accept-local", "ipcp-accept-remote", "defaultroute",
		"noccp", "novj",
		NULL
	};

	if (!realpath(tty, path))
		return NULL;
	options.argv = argv;
	return child_start(&options);
}

const char *pppd_parse_interface(const char *line)
{
	static const char prefix[] = "Using interface ";

	return starts_with(line, prefix) ? line + strlen(prefix) : NULL;
}

/* pppd(8), EXIT STATUS */
const char *pppd_explain(int status)
{
	static const char *const reasons[] = {
		[0] = "the network ended the link",
		[1] = "pppd had a fatal error; see atlined's log",
		[2] = "pppd refused its options; check /etc/ppp/options",
		[3] = "pppd must be run by root",
		[4] = "the kernel has no PPP; run 'modprobe ppp_async'",
		[5] = "pppd was stopped by a signal",
		[7] = "pppd could not open the data port",
		[10] = "PPP negotiation failed; check the APN",
		[15] = "the modem stopped answering on the link",
		[16] = "the network or the modem ended the call",
		[17] = "the data port echoes what is sent; the modem has left data mode",
		[19] = "the network refused our authentication",
		[127] = "pppd cannot be run; install the ppp package",
	};
	unsigned int code = WEXITSTATUS(status);

	if (!WIFEXITED(status))
		return "pppd was killed";
	if (code < L_ARRAY_SIZE(reasons) && reasons[code])
		return reasons[code];
	return "pppd failed; see atlined's log";
}
