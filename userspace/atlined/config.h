/* SPDX-License-Identifier: GPL-2.0 */
/* The settings, from the INI file and the command line. */
#ifndef ATLINED_CONFIG_H
#define ATLINED_CONFIG_H

#include <stdbool.h>
#include <stddef.h>

#define CONFIG_DEFAULT_FILE		"/etc/atline/atline.conf"
#define CONFIG_DEFAULT_STATE_DIR	"/var/lib/atline"

/* A [modem NAME] section. What is not set is NULL or 0. */
struct modem_config {
	struct modem_config *next;
	char *name;
	char *port;
	char *data_port;
	char *profile;
	char *apn;
	unsigned int speed;
};

struct config {
	struct modem_config *modems;
	const char *state_dir;
	char error[512];	/* why the last function failed */
};

/* The settings in force. */
extern struct config daemon_config;

/* A missing file is an error only if @required. */
bool config_load(struct config *config, const char *path, bool required);
/* Set a key of the first modem, which is made if there is none. */
bool config_override(struct config *config, const char *key, const char *value);
/* Whether there is enough to run on. */
bool config_check(struct config *config);
void config_free(struct config *config);

#endif
