# SPDX-License-Identifier: GPL-2.0
# Quectel: from public reports, not tested on hardware.
# The module's default rules have this vendor's commonest lines already.

[match]
manufacturer = Quectel

[port]
urc = +QSIMSTAT:
urc = +QMTSTAT:
urc = +QMTCONN:
urc = +QMTPUB:
urc = +QSSLURC:
urc = +QNETDEVSTATUS:
timeout = 150 +QIACT=*
timeout = 40 +QIDEACT=*
timeout = 65 +QPOWD
watch = +QURCCFG=*
watch = +QINDCFG=*
watch = ^DSCI=*

[daemon]
init = AT+QINDCFG="ccinfo",1
call-urc = +QIND: "ccinfo"
call-urc = ^DSCI:

[data]
start = AT+QNETDEVCTL=1,{cid},1
stop = AT+QNETDEVCTL=0,{cid}
addresses = dhcp
link-urc = +QNETDEVSTATUS:
