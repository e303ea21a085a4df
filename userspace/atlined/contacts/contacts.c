// SPDX-License-Identifier: GPL-2.0
#include "atlined/contacts/contacts.h"
#include "atlined/util.h"

const char *contacts_lookup(const struct modem *modem __always_unused,
			    const char *number __always_unused)
{
	return NULL;
}

const struct topic contacts_topic = {
	.name = "contacts",
};
