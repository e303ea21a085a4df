// SPDX-License-Identifier: GPL-2.0
/* The input is a script for a port, as port.h describes. */
#include "../../kernel/rules.h"
#include "fuzz.h"
#include "port.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct atline_text script = atline_text((const char *)data, size);
	static bool ready;
	const char *fault;

	require(ready || !atline_rules_init());
	ready = true;
	/* Long lines are slow, and a few are enough to fill any buffer. */
	if (atline_count(script, 'l') > 12)
		return 0;
	fault = port_check(script, size);
	if (fault)
		fuzz_fail(__FILE__, __LINE__, fault);
	return 0;
}
