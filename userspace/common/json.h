/* SPDX-License-Identifier: GPL-2.0 */
/* Shorthand for json-c objects. */
#ifndef ATLINE_COMMON_JSON_H
#define ATLINE_COMMON_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <json-c/json.h>

/* Takes over @value. Like json_set_string(), it leaves the key out for NULL. */
void json_set(struct json_object *object, const char *key, struct json_object *value);
/* A byte that is not UTF-8 becomes U+FFFD, so that every peer can parse the result. */
void json_set_string(struct json_object *object, const char *key, const char *value);
void json_set_int(struct json_object *object, const char *key, int64_t value);
void json_set_bool(struct json_object *object, const char *key, bool value);
/* A new object with one member. */
struct json_object *json_wrap(const char *key, struct json_object *value);

/* NULL, 0 or false if @object is NULL, or the key is missing or of another type. */
struct json_object *json_get(struct json_object *object, const char *key, enum json_type type);
const char *json_get_string(struct json_object *object, const char *key);
int64_t json_get_int(struct json_object *object, const char *key);
bool json_get_bool(struct json_object *object, const char *key);
/* 0 for anything but an array. */
size_t json_length(struct json_object *array);

/* On one line, with nothing in it that a terminal would obey. */
void json_print(FILE *out, struct json_object *value);

#endif
