/* SPDX-License-Identifier: GPL-2.0 */
/* Everything that differs between kernel versions. */
#ifndef _ATLINE_COMPAT_H
#define _ATLINE_COMPAT_H

#include <linux/types.h>
#include <linux/version.h>
#include <net/genetlink.h>

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 3, 0)
#include <linux/filelock.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 9, 0)
#define atline_lock_type(lock)	((lock)->fl_type)
#else
#define atline_lock_type(lock)	((lock)->c.flc_type)
#endif

/* The types of receive_buf()'s flags and count. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define atline_tty_flag_t	char
#define atline_tty_count_t	int
#else
#define atline_tty_flag_t	u8
#define atline_tty_count_t	size_t
#endif

static inline struct nlattr **atline_dump_attrs(struct netlink_callback *cb)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
	return genl_dumpit_info(cb)->attrs;
#else
	return genl_info_dump(cb)->attrs;
#endif
}

#endif
