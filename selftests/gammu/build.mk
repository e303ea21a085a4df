# SPDX-License-Identifier: GPL-2.0
# The message codec's unit test compares it with libgammu, which nothing else needs.

print-cflags $(O)/obj/selftests/unit/atlined-sms-gammu.o: CPPFLAGS += \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags gammu))
$(O)/unit/atlined-sms-gammu: private EXTRA_LDFLAGS += \
	-Wl,--push-state,--no-as-needed $(shell $(PKG_CONFIG) --libs gammu) -Wl,--pop-state

# The harness defines a fixture's functions without prototypes.
$(O)/obj/selftests/unit/atlined-sms.o: ALL_CFLAGS += -Wno-missing-prototypes
