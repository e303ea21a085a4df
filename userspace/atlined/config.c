// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "atlined/config.h"
#include "atlined/data/apn.h"
#include "atlined/util.h"

#define DEFAULT_NAME	"modem0"
#define NAME_CHARACTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."

struct key {
	const char *name;
	size_t offset;
	/* Returns NULL, or what is wrong with @value. */
	const char *(*set)(void *member, const char *value);
	void (*release)(void *member);
};

static void release_string(void *member)
{
	l_free(*(char **)member);
}

static const char *set_string(void *member, const char *value)
{
	release_string(member);
	*(char **)member = *value ? l_strdup(value) : NULL;
	return NULL;
}

static const char *set_apn(void *member, const char *value)
{
	return (*value ? apn_check(value) : NULL) ?: set_string(member, value);
}

static const char *set_speed(void *member, const char *value)
{
	char *end;
	unsigned long speed = strtoul(value, &end, 10);

	if (!isdigit((unsigned char)*value) || *end || speed < 50 || speed > 50000000)
		return "give bits a second, such as 115200";
	*(unsigned int *)member = speed;
	return NULL;
}

#define MEMBER(name) offsetof(struct modem_config, name)

static const struct key modem_keys[] = {
	{ "port", MEMBER(port), set_string, release_string },
	{ "data-port", MEMBER(data_port), set_string, release_string },
	{ "speed", MEMBER(speed), set_speed, NULL },
	{ "profile", MEMBER(profile), set_string, release_string },
	{ "apn", MEMBER(apn), set_apn, release_string },
	{}
};

static bool __attribute__((format(printf, 2, 3))) refuse(struct config *config,
							 const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(config->error, sizeof(config->error), format, args);
	va_end(args);
	return false;
}

static struct modem_config *get_modem(struct config *config, const char *name)
{
	struct modem_config **link = &config->modems;

	while (*link && strcasecmp((*link)->name, name) != 0)
		link = &(*link)->next;
	if (!*link) {
		*link = l_new(struct modem_config, 1);
		(*link)->name = l_strdup(name);
	}
	return *link;
}

static bool set_key(struct config *config, struct modem_config *modem, const char *name,
		    const char *value)
{
	const struct key *key = modem_keys;
	const char *problem;

	while (key->name && strcasecmp(key->name, name) != 0)
		key++;
	if (!key->name)
		return refuse(config, "unknown key '%s'", name);
	problem = key->set((char *)modem + key->offset, value);
	return !problem || refuse(config, "bad %s '%s': %s", key->name, value, problem);
}

static char *trim(char *text)
{
	char *end = text + strlen(text);

	while (end > text && isspace((unsigned char)end[-1]))
		*--end = '\0';
	return text + strspn(text, " \t");
}

static char *unquote(char *text)
{
	size_t len = strlen(text);

	if (len < 2 || *text != '"' || text[len - 1] != '"')
		return text;
	text[len - 1] = '\0';
	return text + 1;
}

/* Drop a comment, and make the no-break spaces of a pasted example plain ones. */
static void tidy(char *line)
{
	bool quoted = false;

	for (char *s = line; *s; s++) {
		if (starts_with(s, "\u00a0"))
			memset(s, ' ', 2);
		quoted ^= *s == '"';
		if (!quoted && strchr("#;", *s) && (s == line || isspace((unsigned char)s[-1]))) {
			*s = '\0';
			return;
		}
	}
}

static bool parse_section(struct config *config, char *line, struct modem_config **section)
{
	char *end = line + strlen(line) - 1;
	char *kind, *name;

	if (*end != ']')
		return refuse(config, "a section's name must end with ']'");
	*end = '\0';
	kind = trim(line + 1);
	name = kind + strcspn(kind, " \t");
	if (*name)
		*name++ = '\0';
	name = trim(name);

	if (strcasecmp(kind, "modem") != 0)
		return refuse(config, "unknown section '%s'; use [modem] or [modem NAME]", kind);
	if (name[strspn(name, NAME_CHARACTERS)])
		return refuse(config, "a modem's name takes letters, digits, '-', '_' and '.'");
	*section = get_modem(config, *name ? name : DEFAULT_NAME);
	return true;
}

static bool parse_line(struct config *config, char *line, struct modem_config **section)
{
	char *equals;

	tidy(line);
	line = trim(line);
	if (!*line)
		return true;
	if (*line == '[')
		return parse_section(config, line, section);

	equals = strchr(line, '=');
	if (!equals)
		return refuse(config, "expected KEY = VALUE");
	if (!*section)
		return refuse(config, "put a [modem] line above the first key");
	*equals = '\0';
	return set_key(config, *section, trim(line), unquote(trim(equals + 1)));
}

static bool parse_file(struct config *config, FILE *file, const char *path)
{
	struct modem_config *section = NULL;
	unsigned int number = 0;
	char *line = NULL;
	size_t size = 0;
	bool ok = true;
	ssize_t len;

	while (ok && (len = getline(&line, &size, file)) >= 0) {
		size_t bom = !number && starts_with(line, "\xef\xbb\xbf") ? 3 : 0;

		number++;
		if (strlen(line) != (size_t)len)
			ok = refuse(config, "this is not UTF-8 text; save the file as UTF-8");
		else if (strchr(trim(line), '\r'))
			ok = refuse(config, "lines must end with LF or CRLF, not with CR alone");
		else
			ok = parse_line(config, line + bom, &section);
	}
	free(line);

	if (!ok) {
		char problem[sizeof(config->error)];

		memcpy(problem, config->error, sizeof(problem));
		return refuse(config, "%s:%u: %s", path, number, problem);
	}
	return !ferror(file) || refuse(config, "cannot read %s: %m", path);
}

bool config_load(struct config *config, const char *path, bool required)
{
	FILE *file = fopen(path, "re");
	bool ok;

	if (!file)
		return (errno == ENOENT && !required) || refuse(config, "cannot read %s: %m", path);
	ok = parse_file(config, file, path);
	fclose(file);
	return ok;
}

bool config_override(struct config *config, const char *key, const char *value)
{
	return set_key(config, config->modems ?: get_modem(config, DEFAULT_NAME), key, value);
}

bool config_check(struct config *config)
{
	if (!config->modems)
		get_modem(config, DEFAULT_NAME);
	for (const struct modem_config *modem = config->modems; modem; modem = modem->next) {
		if (!modem->port)
			return refuse(config,
				      "%s has no port: give --port TTY, or 'port' in a config file",
				      modem->name);
		if (modem->data_port && strcmp(modem->port, modem->data_port) == 0)
			return refuse(config, "%s: the data port must be a second tty, not %s",
				      modem->name, modem->port);
	}
	return true;
}

void config_free(struct config *config)
{
	while (config->modems) {
		struct modem_config *modem = config->modems;

		config->modems = modem->next;
		for (const struct key *key = modem_keys; key->name; key++)
			if (key->release)
				key->release((char *)modem + key->offset);
		l_free(modem->name);
		l_free(modem);
	}
}
