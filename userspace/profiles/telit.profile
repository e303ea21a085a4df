# SPDX-License-Identifier: GPL-2.0
# Telit: from public reports, not tested on hardware.
# The module's default rules have this vendor's commonest lines already.

[match]
manufacturer = Telit

[port]
urc = #ECAM:
urc = #NITZ:
timeout = 150 #SGACT=*
prompt = #SSEND=*
prompt = #SSENDEXT=*
watch = #ECAM=*
# It is reported to need a pause after each final result.
gap = 0.02

[daemon]
init = AT#ECAM=1
call-urc = #ECAM:

[data]
start = AT#ECM={cid},0
stop = AT#ECMD=0
addresses = dhcp
