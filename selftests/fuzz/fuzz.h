/* SPDX-License-Identifier: GPL-2.0 */
/* What the fuzz targets share. */
#ifndef SELFTESTS_FUZZ_H
#define SELFTESTS_FUZZ_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

__attribute__((noreturn)) void fuzz_fail(const char *file, int line, const char *condition);

/* A string for the caller to free, with no spare byte to hide a read past its end. */
char *fuzz_string(const void *data, size_t size);

bool is_utf8(const char *text);
/* UTF-8 with no control character but those in @allowed. */
bool is_harmless(const char *text, const char *allowed);
bool is_made_of(const char *text, const char *alphabet);
/* Whether a modem would take it for exactly one extended command. */
bool is_one_command(const char *text);

#endif
