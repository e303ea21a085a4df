// SPDX-License-Identifier: GPL-2.0
#include <linux/err.h>
#include <linux/log2.h>
#include <linux/mm.h>

#include "request.h"

/* The line, then room for its rewritten form and a CR. */
static size_t text_size(size_t len)
{
	return 3 * len + 1;
}

struct atline_request *atline_request_new(struct atline_text line, enum atline_origin origin)
{
	struct atline_request *req;
	char *wire;
	size_t len;

	if (line.len > ATLINE_MAX_COMMAND)
		return ERR_PTR(-EMSGSIZE);
	if (atline_command_check(line))
		return ERR_PTR(-EINVAL);

	req = kzalloc(struct_size(req, text, text_size(line.len)), ATLINE_GFP_CLIENT);
	if (!req)
		return ERR_PTR(-ENOMEM);

	wire = req->text + line.len;
	len = atline_command_rewrite(line, wire);
	if (len > ATLINE_MAX_COMMAND) {
		kfree(req);
		return ERR_PTR(-EMSGSIZE);
	}
	wire[len] = '\r';
	memcpy(req->text, line.data, line.len);

	INIT_LIST_HEAD(&req->node);
	INIT_LIST_HEAD(&req->unsent);
	req->origin = origin;
	req->queue_due = ATLINE_NEVER;
	req->asked = atline_text(req->text, line.len);
	req->wire = atline_text(wire, len + 1);
	req->usage = atline_settings_usage(line);
	req->records = req->first_records;
	req->capacity = sizeof(req->first_records);
	return req;
}

static void free_records(struct atline_request *req)
{
	if (req->records != req->first_records)
		kvfree(req->records);
}

void atline_request_free(struct atline_request *req)
{
	free_records(req);
	kvfree(req->payload);
	/* It may hold a PIN. */
	if (req->question.command.types & BIT(ATLINE_RULE_SECRET))
		kfree_sensitive(req);
	else
		kfree(req);
}

size_t atline_request_cost(const struct atline_request *req)
{
	return sizeof(*req) + text_size(req->asked.len) + req->payload_len +
	       (req->records == req->first_records ? 0 : req->capacity);
}

static bool make_room(struct atline_request *req, size_t size, size_t budget)
{
	size_t capacity;
	u8 *records;

	if (size <= req->capacity)
		return true;
	capacity = roundup_pow_of_two(size);
	if (capacity > budget)
		return false;
	records = kvmalloc(capacity, ATLINE_GFP_CLIENT);
	if (!records)
		return false;

	memcpy(records, req->records, req->size);
	free_records(req);
	req->records = records;
	req->capacity = capacity;
	return true;
}

void atline_request_record(struct atline_request *req, const struct atline_record *header,
			   const char *data, size_t budget)
{
	struct atline_record *record = (struct atline_record *)(req->records + req->last);
	bool is_final = header->type == ATLINE_RECORD_FINAL;
	/* Data arrives in pieces, and is one record. */
	bool extend = req->size && header->type == ATLINE_RECORD_DATA &&
		      record->type == ATLINE_RECORD_DATA;
	size_t start = extend ? req->last : req->size;
	size_t had = extend ? record->len : 0;
	size_t end = start + ATLINE_RECORD_SIZE(had + header->len);
	/* Whatever else is cut, keep room to say how it ended. */
	size_t limit = ATLINE_MAX_ANSWER - (is_final ? 0 : ATLINE_RECORD_SIZE(256));

	if ((req->overflow && !is_final) || end > limit || !make_room(req, end, budget)) {
		req->overflow = true;
		return;
	}

	record = (struct atline_record *)(req->records + start);
	*record = *header;
	record->len += had;
	memcpy_and_pad(req->records + start + sizeof(*record) + had,
		       end - start - sizeof(*record) - had, data, header->len, 0);
	req->last = start;
	req->size = end;
}

const struct atline_record *atline_request_next(const struct atline_request *req,
						const struct atline_record *record)
{
	const u8 *next = record ? (const u8 *)record + ATLINE_RECORD_SIZE(record->len) :
				  req->records;

	return next < req->records + req->size ? (const struct atline_record *)next : NULL;
}
