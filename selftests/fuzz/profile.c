// SPDX-License-Identifier: GPL-2.0
/* The input is a profile. */
#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atline.h>

#include "fuzz.h"

static void check_values(const struct atline_profile *profile, const char *section, const char *key)
{
	const char *value;

	for (size_t i = 0; (value = atline_profile_get_value(profile, section, key, i)); i++)
		require(*value && !strpbrk(value, "\r\n"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int fd = memfd_create("profile", MFD_CLOEXEC);
	struct atline_profile *profile;
	char path[32];

	require(fd >= 0 && write(fd, data, size) == (ssize_t)size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	profile = atline_profile_load(path);
	require(profile || errno == EINVAL);
	if (profile) {
		check_values(profile, "match", "manufacturer");
		check_values(profile, "port", "urc");
		check_values(profile, "port", "timeout");
		check_values(profile, "daemon", "init");
	}
	atline_profile_free(profile);
	close(fd);
	return 0;
}
