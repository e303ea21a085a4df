# SPDX-License-Identifier: GPL-2.0

SOAK_MINUTES ?= 30

.PHONY: soak
soak:
	@selftests/vm/run $(if $(KERNEL),--kernel $(KERNEL)) \
		--timeout $$(($(SOAK_MINUTES) * 60 + 600)) -- \
		env SOAK_MINUTES=$(SOAK_MINUTES) $(if $(SEED),SEED=$(SEED)) \
		PYTHONPATH=selftests/soak selftests/system/run soak
