/* SPDX-License-Identifier: GPL-2.0 */
/* The wire, as the code that looks after the modem's own port sees it. */
#ifndef ATLINED_DATA_WIRE_PORT_H
#define ATLINED_DATA_WIRE_PORT_H

#include <stdbool.h>

struct modem;

const char *wire_check_interface(const char *name);

/* Whether @command must wait for the lent port. An emergency call starts that wait. */
bool wire_holds_back(struct modem *modem, const char *command);
/* The port is being taken back, which may need a slow escape from data mode. */
bool wire_is_returning(const struct modem *modem);
/* Whether it has a second tty or a multiplexer's channel open. */
bool wire_has_tty(const struct modem *modem);

void wire_line(struct modem *modem, const char *line);
/* Before the topics hear of it. */
void wire_modem_lost(struct modem *modem);
/* Before the modem's tty is closed. */
void wire_port_closing(struct modem *modem);

#endif
