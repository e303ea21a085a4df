// SPDX-License-Identifier: GPL-2.0
/* The same tests, linked with pure code whose char is signed. */
#include "stream.c"	/* NOLINT(bugprone-suspicious-include) */
