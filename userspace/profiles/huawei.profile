# SPDX-License-Identifier: GPL-2.0
# Huawei: from public reports, not tested on hardware.
# The module's default rules have this vendor's commonest lines already.

[match]
manufacturer = Huawei

[port]
urc = ^NWTIME:
urc = ^RFSWITCH:
urc = ^STIN:
urc = ^RSSILVL:
urc = ^HRSSILVL:
watch = ^CURC=*

[daemon]
call-urc = ^ORIG:
call-urc = ^CONF:
call-urc = ^CONN:
call-urc = ^CEND:

[data]
start = AT^NDISDUP={cid},1
stop = AT^NDISDUP={cid},0
addresses = dhcp
link-urc = ^NDISSTAT:
