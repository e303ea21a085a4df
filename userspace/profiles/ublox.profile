# SPDX-License-Identifier: GPL-2.0
# u-blox: from public reports, not tested on hardware.
# The module's default rules have this vendor's commonest lines already.

[match]
manufacturer = u-blox

[port]
timeout = 180 +UPSDA=*
timeout = 130 +USOCO=*
timeout = 40 +CPWROFF
watch = +UCALLSTAT=*
# It is reported to need a pause after each final result.
gap = 0.02

[daemon]
init = AT+UCALLSTAT=1
call-urc = +UCALLSTAT:
