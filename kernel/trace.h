/* SPDX-License-Identifier: GPL-2.0 */
/* The conversation, for tracepoints. These cost next to nothing while they are off. */
#ifndef _ATLINE_TRACE_H
#define _ATLINE_TRACE_H

#include "port.h"

void atline_trace_command(const struct atline_port *port, const struct atline_request *req);
void atline_trace_probe(const struct atline_port *port, struct atline_text text);
void atline_trace_record(const struct atline_port *port, enum atline_record_type type,
			 struct atline_text text);
void atline_trace_end(const struct atline_port *port, const struct atline_request *req,
		      enum atline_status status);
void atline_trace_event(const struct atline_port *port, const struct atline_event *event);

#endif
