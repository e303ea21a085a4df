// SPDX-License-Identifier: GPL-2.0
/* What the KUnit suites call. Only a test build has this file. */
#include <kunit/visibility.h>
#include <linux/export.h>

#include "queue.h"

EXPORT_SYMBOL_IF_KUNIT(atline_framer_next);
EXPORT_SYMBOL_IF_KUNIT(atline_framer_raw);
EXPORT_SYMBOL_IF_KUNIT(atline_framer_mark);
EXPORT_SYMBOL_IF_KUNIT(atline_command_parse);
EXPORT_SYMBOL_IF_KUNIT(atline_classifier_init);
EXPORT_SYMBOL_IF_KUNIT(atline_classifier_feed);
EXPORT_SYMBOL_IF_KUNIT(atline_classifier_expire);
EXPORT_SYMBOL_IF_KUNIT(atline_classifier_begin);
EXPORT_SYMBOL_IF_KUNIT(atline_classifier_sent);
EXPORT_SYMBOL_IF_KUNIT(atline_classifier_resync);
EXPORT_SYMBOL_IF_KUNIT(atline_sync_next);
EXPORT_SYMBOL_IF_KUNIT(atline_queue_init);
EXPORT_SYMBOL_IF_KUNIT(atline_lanes_init);
EXPORT_SYMBOL_IF_KUNIT(atline_queue_add);
EXPORT_SYMBOL_IF_KUNIT(atline_queue_remove);
EXPORT_SYMBOL_IF_KUNIT(atline_queue_pick);
EXPORT_SYMBOL_IF_KUNIT(atline_queue_done);
