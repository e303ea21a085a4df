// SPDX-License-Identifier: GPL-2.0
#include "atlined/fields.h"
#include "atlined/network/parse.h"
#include "atlined/util.h"

#define MAX_MODE	7
#define MAX_TECHNOLOGY	31

const char *service_state_name(enum service_state state)
{
	static const char *const names[] = {
		[SERVICE_NONE] = "none",
		[SERVICE_SEARCHING] = "searching",
		[SERVICE_DENIED] = "denied",
		[SERVICE_EMERGENCY] = "emergency",
		[SERVICE_ROAMING] = "roaming",
		[SERVICE_HOME] = "home",
	};

	return names[state];
}

/* <stat> of 27.007 7.2; 6 and 7 are "SMS only", 9 and 10 "CSFB not preferred". */
static enum service_state to_state(unsigned int stat)
{
	static const enum service_state states[] = {
		[1] = SERVICE_HOME, [2] = SERVICE_SEARCHING, [3] = SERVICE_DENIED,
		[5] = SERVICE_ROAMING, [6] = SERVICE_HOME, [7] = SERVICE_ROAMING,
		[8] = SERVICE_EMERGENCY, [9] = SERVICE_HOME, [10] = SERVICE_ROAMING,
		[11] = SERVICE_EMERGENCY,
	};

	return stat < L_ARRAY_SIZE(states) ? states[stat] : SERVICE_NONE;
}

/* Whether the next field is a bare decimal up to @max. An area code has four digits. */
static bool peek_small(struct fields fields, unsigned int max)
{
	struct fields again = fields;
	struct field field;
	unsigned int value;

	return fields_next(&fields, &field) && !field.opener && field.len <= 3 &&
	       fields_uint(&again, &value) && value <= max;
}

/*
 * An answer is <n>,<stat>[,<lac>,<ci>...] and an unsolicited result lacks the <n>. So
 * the second field tells them apart, and an answer never has exactly three.
 */
static bool starts_with_mode(struct fields fields)
{
	if (fields_count(&fields) == 3 || !peek_small(fields, MAX_MODE))
		return false;
	fields_skip(&fields);
	return peek_small(fields, 99);
}

static void parse_location(struct fields *fields, bool maybe_rac, struct registration *out)
{
	bool has_area = fields_hex(fields, &out->area);
	struct fields third = *fields;
	unsigned int technology;

	/* Some modems put a routing area between the area and the cell of +CEREG. */
	fields_skip(&third);
	if (maybe_rac && fields_count(&third) == 2 && !peek_small(third, MAX_TECHNOLOGY))
		fields_skip(fields);

	out->has_location = fields_hex(fields, &out->cell) && has_area;
	if (fields_uint(fields, &technology) && technology <= MAX_TECHNOLOGY)
		out->technology = (int)technology;
}

bool parse_registration(const char *line, const char *prefix, struct registration *out)
{
	struct fields fields;
	unsigned int stat;

	*out = (struct registration){ .technology = -1 };
	if (!fields_start(&fields, line, prefix))
		return false;
	out->has_mode = starts_with_mode(fields);
	if (out->has_mode)
		fields_skip(&fields);
	if (!fields_uint(&fields, &stat))
		return false;
	out->state = to_state(stat);
	parse_location(&fields, strcmp(prefix, "+CEREG:") == 0, out);
	return true;
}

/* 27.007 7.3: <mode>[,<format>,<oper>[,<AcT>]] */
bool parse_operator(const char *line, struct operator *out)
{
	unsigned int mode, format = 0, technology;
	struct fields fields;
	size_t len;

	*out = (struct operator){ .technology = -1 };
	if (!fields_start(&fields, line, "+COPS:") || !fields_uint(&fields, &mode))
		return false;
	fields_uint(&fields, &format);
	(format == 2 ? fields_digits : fields_text)(&fields, out->name, sizeof(out->name));
	for (len = strlen(out->name); len && out->name[len - 1] == ' '; len--)
		out->name[len - 1] = '\0';
	if (fields_uint(&fields, &technology) && technology <= MAX_TECHNOLOGY)
		out->technology = (int)technology;
	return true;
}
