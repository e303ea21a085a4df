/* SPDX-License-Identifier: GPL-2.0 */
/* What the module's pure code takes from the kernel's headers, for a build in userspace. */
#ifndef SELFTESTS_SHIM_H
#define SELFTESTS_SHIM_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef uint8_t u8;
typedef uint32_t u32;
typedef uint64_t u64;

#define BIT(n)			(1UL << (n))
#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#endif
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define min(a, b)		((a) < (b) ? (a) : (b))
#define max(a, b)		((a) > (b) ? (a) : (b))
#define min_t(type, a, b)	min((type)(a), (type)(b))

#define kmalloc(size, flags)	malloc(size)
#define kcalloc(n, size, flags)	calloc(n, size)
#define kfree(pointer)		free(pointer)

/* Unlike the C library's, the kernel's take any char, and know the letters of Latin-1. */
static inline bool shim_isupper(u8 c)
{
	return (c >= 'A' && c <= 'Z') || (c >= 0xc0 && c <= 0xde && c != 0xd7);
}

static inline bool shim_islower(u8 c)
{
	return (c >= 'a' && c <= 'z') || (c >= 0xdf && c != 0xf7);
}

static inline bool shim_isdigit(int c)
{
	return c >= '0' && c <= '9';
}

static inline u8 shim_toupper(u8 c)
{
	return shim_islower(c) ? c - ('a' - 'A') : c;
}

#undef isdigit
#undef isalpha
#undef isalnum
#undef toupper
#define isdigit(c)	shim_isdigit(c)
#define isalpha(c)	(shim_isupper(c) || shim_islower(c))
#define isalnum(c)	(isalpha(c) || isdigit(c))
#define toupper(c)	shim_toupper(c)

static inline int hex_to_bin(u8 c)
{
	if (isdigit(c))
		return c - '0';
	c |= 'a' - 'A';
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

#endif
