// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdlib.h>
#include <string.h>

#include "internal.h"

struct part {
	struct atline_record record;
	char *text;
};

struct atline_answer {
	struct atline_collect args;
	char *records;
	struct part final, data;
	size_t nr_lines;
	struct part lines[];
};

/* Read the record at @offset, and move that on. */
static struct part next_part(char *records, size_t *offset)
{
	struct part part = { .text = records + *offset + sizeof(part.record) };

	memcpy(&part.record, records + *offset, sizeof(part.record));
	*offset += ATLINE_RECORD_SIZE(part.record.len);
	return part;
}

static void terminate(const struct part *part)
{
	if (part->text)
		part->text[part->record.len] = '\0';
}

struct atline_answer *atl_answer_new(const struct atline_collect *args, char *records)
{
	struct atline_answer *answer;
	size_t count = 0;

	for (size_t offset = 0; offset < args->size; count++)
		next_part(records, &offset);
	answer = atl_alloc(sizeof(*answer) + count * sizeof(struct part));
	if (!answer) {
		free(records);
		return NULL;
	}
	answer->args = *args;
	answer->records = records;

	for (size_t offset = 0; offset < args->size;) {
		struct part part = next_part(records, &offset);

		if (part.record.type == ATLINE_RECORD_FINAL)
			answer->final = part;
		else if (part.record.type == ATLINE_RECORD_DATA)
			answer->data = part;
		else if (part.record.type <= ATLINE_RECORD_BODY)
			answer->lines[answer->nr_lines++] = part;
	}

	/* Only now, since a NUL may fall on the next header. */
	terminate(&answer->final);
	for (size_t i = 0; i < answer->nr_lines; i++)
		terminate(&answer->lines[i]);
	return answer;
}

void atline_answer_free(struct atline_answer *answer)
{
	if (answer)
		free(answer->records);
	free(answer);
}

uint64_t atline_answer_get_token(const struct atline_answer *answer)
{
	return answer->args.token;
}

enum atline_status atline_answer_get_status(const struct atline_answer *answer)
{
	return answer->args.status;
}

unsigned int atline_answer_get_flags(const struct atline_answer *answer)
{
	return answer->args.answer_flags;
}

uint64_t atline_answer_get_seq(const struct atline_answer *answer)
{
	return answer->args.seq;
}

const char *atline_answer_get_final(const struct atline_answer *answer)
{
	return answer->final.text;
}

size_t atline_answer_get_num_lines(const struct atline_answer *answer)
{
	return answer->nr_lines;
}

static const struct part *line_at(const struct atline_answer *answer, size_t index)
{
	static const struct part none;

	return index < answer->nr_lines ? &answer->lines[index] : &none;
}

static const char *text_of(const struct part *part, size_t *len)
{
	if (len)
		*len = part->record.len;
	return part->text;
}

const char *atline_answer_get_line(const struct atline_answer *answer, size_t index, size_t *len)
{
	return text_of(line_at(answer, index), len);
}

uint64_t atline_answer_get_line_seq(const struct atline_answer *answer, size_t index)
{
	return line_at(answer, index)->record.seq;
}

bool atline_answer_line_is_body(const struct atline_answer *answer, size_t index)
{
	return line_at(answer, index)->record.type == ATLINE_RECORD_BODY;
}

bool atline_answer_line_is_ambiguous(const struct atline_answer *answer, size_t index)
{
	return line_at(answer, index)->record.flags & ATLINE_RECORD_AMBIGUOUS;
}

const void *atline_answer_get_data(const struct atline_answer *answer, size_t *len)
{
	return text_of(&answer->data, len);
}
