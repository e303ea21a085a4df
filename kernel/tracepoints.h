/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM atline

#if !defined(_ATLINE_TRACEPOINTS_H) || defined(TRACE_HEADER_MULTI_READ)
#define _ATLINE_TRACEPOINTS_H

#include <linux/tracepoint.h>

/* The strings are printable ASCII, and secrets are masked already. */
DECLARE_EVENT_CLASS(atline_line,
	TP_PROTO(unsigned int index, pid_t pid, const char *client, const char *kind,
		 const char *text),
	TP_ARGS(index, pid, client, kind, text),
	TP_STRUCT__entry(
		__field(unsigned int, index)
		__field(pid_t, pid)
		__array(char, client, TASK_COMM_LEN)
		__array(char, kind, 12)
		__dynamic_array(char, text, strlen(text) + 1)
	),
	TP_fast_assign(
		__entry->index = index;
		__entry->pid = pid;
		strscpy_pad(__entry->client, client, sizeof(__entry->client));
		strscpy_pad(__entry->kind, kind, sizeof(__entry->kind));
		memcpy(__get_dynamic_array(text), text, strlen(text) + 1);
	),
	TP_printk("atline%u client=%s pid=%d kind=%s text=%s", __entry->index, __entry->client,
		  __entry->pid, __entry->kind, __get_str(text))
);

/* kind: command or probe */
DEFINE_EVENT(atline_line, atline_command,
	TP_PROTO(unsigned int index, pid_t pid, const char *client, const char *kind,
		 const char *text),
	TP_ARGS(index, pid, client, kind, text)
);

/* kind: line, body, data or final; and end, for a request that has no final result */
DEFINE_EVENT(atline_line, atline_answer,
	TP_PROTO(unsigned int index, pid_t pid, const char *client, const char *kind,
		 const char *text),
	TP_ARGS(index, pid, client, kind, text)
);

/* kind: urc, ambiguous or body; and port, for the other events */
DEFINE_EVENT(atline_line, atline_urc,
	TP_PROTO(unsigned int index, pid_t pid, const char *client, const char *kind,
		 const char *text),
	TP_ARGS(index, pid, client, kind, text)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE tracepoints
#include <trace/define_trace.h>
