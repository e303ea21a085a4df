# SPDX-License-Identifier: GPL-2.0
# The example hooks go where atlined does not look; a board copies those that it wants.

.PHONY: install-hooks
install-programs: install-hooks
install-hooks:
	install -d $(DESTDIR)$(PREFIX)/share/atline/hooks
	cp -dR userspace/hooks/*.d $(DESTDIR)$(PREFIX)/share/atline/hooks
