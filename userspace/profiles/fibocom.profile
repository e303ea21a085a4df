# SPDX-License-Identifier: GPL-2.0
# Fibocom: from public reports, not tested on hardware.
# The module's default rules have this vendor's commonest lines already.

[match]
manufacturer = Fibocom

[port]
urc = +MIPCALL:
urc = +MIPOPEN:
urc = +MIPSTAT:
urc = +MIPRTCP:
timeout = 150 +MIPCALL=*
timeout = 60 +GTRNDIS=*

[data]
start = AT+GTRNDIS=1,{cid}
stop = AT+GTRNDIS=0,{cid}
addresses = dhcp
