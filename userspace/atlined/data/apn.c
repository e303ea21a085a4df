// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>

#include "atlined/data/apn.h"

/* 23.003 9.1 has no '_', but carriers use it. */
const char *apn_check(const char *apn)
{
	if (strlen(apn) > APN_MAX)
		return "an APN has at most 100 characters";
	for (; *apn; apn++)
		if (!isalnum((unsigned char)*apn) && !strchr(".-_", *apn))
			return "an APN takes letters, digits, '.', '-' and '_'";
	return NULL;
}
