# SPDX-License-Identifier: GPL-2.0

BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

.PHONY: install install-library install-programs install-module
install: install-library install-programs install-module

install-library: $(O)/lib/libatline.so $(LIBATLINE)
	install -D -m 644 -t $(DESTDIR)$(LIBDIR) $(O)/lib/libatline.so.1 $(LIBATLINE)
	ln -sf libatline.so.1 $(DESTDIR)$(LIBDIR)/libatline.so
	install -D -m 644 -t $(DESTDIR)$(INCLUDEDIR) userspace/libatline/atline.h
	install -D -m 644 -t $(DESTDIR)$(INCLUDEDIR)/linux uapi/linux/atline.h
	install -d $(DESTDIR)$(LIBDIR)/pkgconfig
	sed -e 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' \
		userspace/libatline/libatline.pc.in >$(DESTDIR)$(LIBDIR)/pkgconfig/libatline.pc

install-programs: programs
	install -D -t $(DESTDIR)$(BINDIR) $(O)/bin/*
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/share/atline/profiles $(PROFILES)
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/lib/udev/rules.d userspace/udev/*.rules
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/share/atline userspace/atlined/atline.conf

install-module: module
	release=$$(modinfo -F vermagic $(MODULE_DIR)/n_atline.ko | cut -d ' ' -f 1) && \
	install -D -m 644 -t $(DESTDIR)/lib/modules/$$release/updates $(MODULE_DIR)/n_atline.ko \
	$(if $(DESTDIR),,&& depmod $$release)
