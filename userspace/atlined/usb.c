// SPDX-License-Identifier: GPL-2.0
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "atlined/usb.h"
#include "atlined/util.h"

static bool read_attribute(const char *directory, const char *name, char *out, int size)
{
	L_AUTO_FREE_VAR(char *, path) = l_strdup_printf("%s/%s", directory, name);
	FILE *file = fopen(path, "re");
	bool ok = file && fgets(out, size, file);

	if (file)
		fclose(file);
	out[ok ? strcspn(out, "\n") : 0] = '\0';
	return ok;
}

bool usb_identify(const char *path, struct usb_tty *tty)
{
	char link[64], directory[PATH_MAX], number[8], vendor[8], product[8];
	struct stat st;

	*tty = (struct usb_tty){};
	if (strlen(path) >= sizeof(tty->path) || lstat(path, &st) || !S_ISCHR(st.st_mode))
		return false;
	snprintf(link, sizeof(link), "/sys/dev/char/%u:%u", major(st.st_rdev), minor(st.st_rdev));
	if (!realpath(link, directory))
		return false;
	/* How far up the interface is depends on the driver. */
	while (!read_attribute(directory, "bInterfaceNumber", number, sizeof(number))) {
		char *slash = strrchr(directory, '/');

		if (!slash)
			return false;
		*slash = '\0';
	}
	read_attribute(directory, "../idVendor", vendor, sizeof(vendor));
	read_attribute(directory, "../idProduct", product, sizeof(product));
	read_attribute(directory, "../serial", tty->serial, sizeof(tty->serial));
	snprintf(tty->model, sizeof(tty->model), "%s:%s:%s", vendor, product, number);
	l_strlcpy(tty->place, basename(directory), sizeof(tty->place));
	l_strlcpy(tty->path, path, sizeof(tty->path));
	return true;
}

/* 0 for another device. One in another socket needs its serial number or its name to vouch. */
static int likeness(const struct usb_tty *known, const struct usb_tty *tty)
{
	bool name = strcmp(known->path, tty->path) == 0;

	if (strcmp(known->model, tty->model) != 0)
		return 0;
	if (strcmp(known->place, tty->place) == 0)
		return 4 + name;
	return 2 * (*known->serial && strcmp(known->serial, tty->serial) == 0) + name;
}

bool usb_find(const struct usb_tty *known, struct usb_tty *found,
	      bool (*taken)(const struct usb_tty *tty, const void *data), const void *data)
{
	glob_t ttys;
	int best = 0;

	if (glob("/dev/tty[A-Z][A-Z]*", 0, NULL, &ttys))
		return false;
	for (size_t i = 0; i < ttys.gl_pathc; i++) {
		struct usb_tty tty;

		if (!usb_identify(ttys.gl_pathv[i], &tty) || likeness(known, &tty) <= best ||
		    taken(&tty, data))
			continue;
		best = likeness(known, &tty);
		*found = tty;
	}
	globfree(&ttys);
	return best;
}
