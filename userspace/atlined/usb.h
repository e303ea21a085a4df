/* SPDX-License-Identifier: GPL-2.0 */
/* Finding a USB modem's tty again, when it has come back under another name. */
#ifndef ATLINED_USB_H
#define ATLINED_USB_H

#include <stdbool.h>

/* All empty for a tty that is not on USB. */
struct usb_tty {
	char path[64];		/* "/dev/ttyUSB2" */
	char place[48];		/* the socket and the interface: "1-1.4:1.2" */
	char model[32];		/* vendor, product and interface number */
	char serial[128];
};

/* False for a symbolic link too: whoever made that keeps it right. */
bool usb_identify(const char *path, struct usb_tty *tty);
/* Where @known is now. @taken says which ttys are other modems'. */
bool usb_find(const struct usb_tty *known, struct usb_tty *found,
	      bool (*taken)(const struct usb_tty *tty, const void *data), const void *data);

#endif
