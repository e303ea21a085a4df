# SPDX-License-Identifier: GPL-2.0
# A client on Debian's varlink-go library, for test_daemon_varlink.py. It needs no network.

GO_LIBRARIES := /usr/share/gocode

examples: $(if $(wildcard $(GO_LIBRARIES)/src/github.com/varlink/go),$(O)/varlink/client)

$(O)/varlink/client: selftests/varlink/client.go
	$(call quiet,GO)GO111MODULE=off CGO_ENABLED=0 GOPATH=$(GO_LIBRARIES) \
		GOCACHE=$(abspath $(@D))/cache go build -o $@ $<
