// SPDX-License-Identifier: GPL-2.0
#include "atlined/contacts/contacts.h"

const struct topic contacts_topic = {
	.name = "contacts",
};
