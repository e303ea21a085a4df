# SPDX-License-Identifier: GPL-2.0
# Sierra Wireless: from public reports, not tested on hardware.
# The module's default rules have this vendor's commonest lines already.

[match]
manufacturer = Sierra Wireless

[port]
urc = +KTCP_DATA:
urc = +KTCP_NOTIF:
urc = +KUDP_DATA:
urc = +WDSI:
watch = +WIND=*
