# SPDX-License-Identifier: GPL-2.0
# Built as a user's program would be: against the installed headers and shared
# library, with the flags from pkg-config.

EXAMPLES := $(patsubst userspace/%.c,$(O)/%,$(wildcard userspace/examples/*.c))
STAGE := $(abspath $(O)/stage)

.PHONY: examples
examples: $(EXAMPLES)

$(STAGE)/lib/pkgconfig/libatline.pc: $(O)/lib/libatline.so $(O)/lib/libatline.a
	@$(MAKE) -s install-library DESTDIR= PREFIX=$(STAGE) LIBDIR=$(STAGE)/lib

$(EXAMPLES): $(O)/%: userspace/%.c $(STAGE)/lib/pkgconfig/libatline.pc
	$(call quiet,CC)mkdir -p $(@D) && $(CC) $(ALL_CFLAGS) -Wl,-rpath,$(STAGE)/lib -o $@ $< \
		$$(PKG_CONFIG_PATH=$(STAGE)/lib/pkgconfig $(PKG_CONFIG) --cflags --libs libatline)
