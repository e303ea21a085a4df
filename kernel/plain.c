// SPDX-License-Identifier: GPL-2.0
/*
 * What a client writes, read as a modem would read it: a command, then its
 * payload if it prompts for one, then the next command.
 */
#include <linux/mm.h>

#include "client.h"

#define BACKSPACE	0x08
#define DELETE		0x7f
/* After ESC some modems say OK, and some nothing. */
#define ESCAPE_MS	2000

bool atline_plain_has_room(const struct atline_client *client)
{
	return !client->input || client->input->len < ATLINE_INPUT_SIZE;
}

void atline_plain_schedule(struct atline_client *client)
{
	if (client->input && list_empty(&client->runnable))
		list_add_tail(&client->runnable, &client->port->runnable);
}

ssize_t atline_plain_write(struct atline_client *client, struct atline_text data)
{
	struct atline_input *input;

	if (!client->input)
		client->input = kvzalloc(sizeof(*client->input), ATLINE_GFP_CLIENT);
	input = client->input;
	if (!input)
		return -ENOMEM;
	if (!atline_plain_has_room(client))
		return -EAGAIN;

	data.len = min(data.len, ATLINE_INPUT_SIZE - input->len);
	memmove(input->bytes, input->bytes + input->start, input->len);
	memcpy(input->bytes + input->len, data.data, data.len);
	input->start = 0;
	input->len += data.len;
	atline_plain_schedule(client);
	return data.len;
}

void atline_plain_flush(struct atline_client *client)
{
	if (!client->input)
		return;
	client->input->len = 0;
	client->input->line_len = 0;
	atline_client_wake(client);
}

static struct atline_text unread(const struct atline_input *input)
{
	return atline_text(input->bytes + input->start, input->len);
}

static void consume(struct atline_input *input, size_t len)
{
	input->start += len;
	input->len -= len;
}

static void consume_and_echo(struct atline_client *client, size_t len)
{
	if (client->view.echo && !atline_output_is_full(client))
		atline_output_add(client, atline_text(unread(client->input).data, len));
	consume(client->input, len);
}

/* Refuse a line as a modem would, with 27.007's error @code. */
static void refuse(struct atline_client *client, unsigned int code, const char *why)
{
	char final[96];

	if (!strcmp(client->view.values.of[ATLINE_SETTING_CMEE], "1"))
		snprintf(final, sizeof(final), "+CME ERROR: %u", code);
	else
		snprintf(final, sizeof(final), "+CME ERROR: %s", why);
	atline_output_final(client, atline_str(final));
}

/* Whether @line is @command and a number up to @max, which goes into @value. */
static bool is_own_command(struct atline_text line, const char *command, unsigned int max,
			   unsigned int *value)
{
	size_t len = strlen(command);
	char digits[4] = "";

	if (line.len <= len || line.len - len >= sizeof(digits) ||
	    strncasecmp(line.data, command, len) != 0)
		return false;
	memcpy(digits, line.data + len, line.len - len);
	return !kstrtouint(digits, 10, value) && *value <= max;
}

/* For programs that can issue no ioctl. */
static bool run_own_command(struct atline_client *client, struct atline_text line)
{
	unsigned int value;

	if (is_own_command(line, "AT+ATLHOLD=", ATLINE_HOLD_COMMANDS, &value)) {
		client->hold_left = value;
		atline_queue_release(&client->port->queue, &client->lanes);
	} else if (!is_own_command(line, "AT+ATLURC=", 1, &value)) {
		return false;
	} else if (value && !client->may_listen) {
		refuse(client, 3, "operation not allowed: unsolicited results need CAP_NET_ADMIN");
		return true;
	} else if (!client->closed) {
		atline_client_set_flags(client, (client->flags & ~ATLINE_CLIENT_URCS) |
						(value ? ATLINE_CLIENT_URCS : 0));
	}
	atline_output_final(client, atline_str("OK"));
	return true;
}

static int submit(struct atline_client *client, struct atline_text line)
{
	struct mem_cgroup *payer = set_active_memcg(client->memcg);
	struct atline_request *req = atline_request_new(line, ATLINE_FROM_WRITE);
	int err;

	set_active_memcg(payer);
	if (IS_ERR(req))
		return PTR_ERR(req);
	req->client = client;
	if (client->hold_left && --client->hold_left)
		req->flags |= ATLINE_REQ_HOLD;

	err = atline_submit(client->port, req);
	if (err)
		atline_request_free(req);
	else
		client->request = req;
	return err;
}

static void run_line(struct atline_client *client)
{
	struct atline_input *input = client->input;
	struct atline_text line = atline_text(input->line, input->line_len);
	int err = -EMSGSIZE;

	input->line_len = 0;
	if (line.len <= sizeof(input->line)) {
		line = atline_trim(line);
		if (!line.len || run_own_command(client, line))
			return;
		err = submit(client, line);
	}

	if (err == -EACCES)
		refuse(client, 3, "operation not allowed: it would take the port from everyone");
	else if (err == -EMSGSIZE)
		refuse(client, 24, "text string too long");
	else if (err == -EINVAL)
		atline_output_final(client, atline_str("ERROR"));
	else if (err)
		atline_output_error(client, err);
}

static void edit_line(struct atline_input *input, char c)
{
	/* Tools open with ESC, Ctrl-Z or "+++", in case the modem is not listening. */
	if (!input->line_len && (c == '+' || c == ' ' || !atline_is_printable(c)))
		return;
	if (input->line_len > sizeof(input->line))
		return;

	if (c == BACKSPACE || c == DELETE)
		input->line_len--;
	else if (input->line_len++ < sizeof(input->line))
		input->line[input->line_len - 1] = c;
}

static void take_command(struct atline_client *client)
{
	struct atline_text text = unread(client->input);
	size_t len = 0;

	while (len < text.len && !atline_is_eol(text.data[len]))
		edit_line(client->input, text.data[len++]);
	if (len == text.len) {
		consume_and_echo(client, len);
		return;
	}
	client->after_cr = text.data[len] == '\r';
	consume_and_echo(client, len + 1);
	run_line(client);
}

/* How much of @text is payload, with its Ctrl-Z or ESC, which goes into @end. */
static size_t payload_span(struct atline_text text, char *end)
{
	*end = 0;
	for (size_t i = 0; i < text.len; i++) {
		if (text.data[i] == ATLINE_CTRL_Z || text.data[i] == ATLINE_ESC) {
			*end = text.data[i];
			return i + 1;
		}
	}
	return text.len;
}

/* Pass it on as it comes: for some commands the modem counts, and there is no Ctrl-Z. */
static void take_payload(struct atline_client *client)
{
	struct atline_request *req = client->request;
	struct atline_port *port = client->port;
	char end;
	size_t len = payload_span(unread(client->input), &end);

	if (len > ATLINE_MAX_LINE - req->payload_len) {
		atline_abandon(port, ATLINE_STATUS_OVERFLOW);
		return;
	}
	memcpy(req->payload + req->payload_len, unread(client->input).data, len);
	req->payload_len += len;
	consume_and_echo(client, len);
	atline_send_payload(port, req->payload_len);

	req->payload_ended = end;
	if (end)
		port->command_due = atline_after(get_jiffies_64(),
						 end == ATLINE_ESC ? ESCAPE_MS : req->timeout_ms);
}

static void skip_payload(struct atline_client *client)
{
	char end;

	consume(client->input, payload_span(unread(client->input), &end));
	client->skip_payload = !end;
}

static void take_raw(struct atline_client *client)
{
	struct atline_input *input = client->input;
	size_t len = min(input->len, sizeof(input->line));

	memcpy(input->line, unread(input).data, len);
	input->line_len = 0;
	consume(input, len);
	client->port->tx = atline_text(input->line, len);
}

static bool is_at_prompt(const struct atline_client *client)
{
	return client->request && client->request->payload && !client->request->payload_ended;
}

/* Returns false if the rest must wait. */
static bool take_some(struct atline_client *client)
{
	bool ends_line = client->after_cr && unread(client->input).data[0] == '\n';
	bool raw = client->port->taker == client;

	client->after_cr = false;
	if (raw && client->port->tx.len)
		return false;

	if (raw)
		take_raw(client);
	else if (ends_line)
		consume(client->input, 1);
	else if (is_at_prompt(client))
		take_payload(client);
	else if (client->skip_payload)
		skip_payload(client);
	else if (!client->request && !atline_output_is_full(client))
		take_command(client);
	else
		return false;
	return true;
}

void atline_plain_run(struct atline_client *client)
{
	bool was_full = !atline_plain_has_room(client);

	lockdep_assert_held(&client->port->lock);

	list_del_init(&client->runnable);
	while (client->input->len && take_some(client))
		;

	if (client->closed && (!client->request || is_at_prompt(client)))
		atline_client_free(client);
	else if (was_full)
		atline_client_wake(client);
}

void atline_plain_answer(struct atline_client *client, struct atline_request *req)
{
	bool answered = req->status == ATLINE_STATUS_OK || req->status == ATLINE_STATUS_ERROR;

	atline_output_answer(client, req);

	/* Until the client has read of the failure, it is writing a message, not commands. */
	if (req->question.may_prompt && req->status != ATLINE_STATUS_OK && !req->payload_ended)
		client->skip_payload = true;
	if (client->closed && !answered)
		atline_plain_flush(client);
	atline_plain_schedule(client);
}
