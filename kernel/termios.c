// SPDX-License-Identifier: GPL-2.0
/* The ioctls that serial tools issue. Each client has its own make-believe port. */
#include <linux/uaccess.h>

#include "client.h"

#define OUTPUT_LINES	(TIOCM_DTR | TIOCM_RTS)
#define INPUT_LINES	(TIOCM_CTS | TIOCM_DSR | TIOCM_CAR)

union termios_args {
	int value;
	struct atline_terminal terminal;	/* starts with the termios */
	struct winsize size;
};

void atline_termios_init(struct atline_terminal *terminal)
{
	terminal->basic.c_cflag = B115200 | CS8 | CREAD | CLOCAL;
	terminal->basic.c_cc[VMIN] = 1;
#ifdef TCGETS2
	terminal->full.c_ispeed = 115200;
	terminal->full.c_ospeed = 115200;
#endif
	terminal->lines = OUTPUT_LINES;
}

long atline_termios_patience(const struct atline_terminal *terminal)
{
	if (terminal->basic.c_lflag & ICANON || terminal->basic.c_cc[VMIN])
		return MAX_SCHEDULE_TIMEOUT;
	return terminal->basic.c_cc[VTIME] * HZ / 10;
}

/* The older numbers say nothing of their argument: its size, and negative if it comes in. */
static int argument_of(unsigned int cmd)
{
	switch (cmd) {
	case TCGETS:
		return sizeof(struct termios);
	case TCSETS:
	case TCSETSW:
	case TCSETSF:
		return -(int)sizeof(struct termios);
#ifdef TCGETS2
	case TCGETS2:
		return sizeof(struct termios2);
	case TCSETS2:
	case TCSETSW2:
	case TCSETSF2:
		return -(int)sizeof(struct termios2);
#endif
	case TIOCGWINSZ:
		return sizeof(struct winsize);
	case TIOCSWINSZ:
		return -(int)sizeof(struct winsize);
	case TIOCMGET:
	case TIOCINQ:
	case TIOCOUTQ:
	case TIOCGEXCL:
	case TIOCGETD:
		return sizeof(int);
	case TIOCMSET:
	case TIOCMBIS:
	case TIOCMBIC:
		return -(int)sizeof(int);
	default:
		return 0;
	}
}

static int flush(struct atline_client *client, unsigned long which)
{
	if (which != TCIFLUSH && which != TCOFLUSH && which != TCIOFLUSH)
		return -EINVAL;
	if (which != TCIFLUSH)
		atline_plain_flush(client);
	if (which != TCOFLUSH) {
		atline_output_flush(client);
		client->skip_payload = false;
		atline_plain_schedule(client);
	}
	return 0;
}

static int serve(struct atline_client *client, unsigned int cmd, unsigned long arg,
		 union termios_args *args, size_t size)
{
	struct atline_terminal *terminal = &client->terminal;

	switch (cmd) {
#ifdef TCGETS2
	case TCGETS2:
#endif
	case TCGETS:
		args->terminal = *terminal;
		return 0;
#ifdef TCGETS2
	case TCSETSF2:
#endif
	case TCSETSF:
		flush(client, TCIFLUSH);
		fallthrough;
#ifdef TCGETS2
	case TCSETS2:
	case TCSETSW2:
#endif
	case TCSETS:
	case TCSETSW:
		memcpy(terminal, &args->terminal, size);
		return 0;
	case TCFLSH:
		return flush(client, arg);
	case TIOCGWINSZ:
		args->size = terminal->size;
		return 0;
	case TIOCSWINSZ:
		terminal->size = args->size;
		return 0;
	case TIOCMGET:
		args->value = terminal->lines | INPUT_LINES;
		return 0;
	case TIOCMSET:
		terminal->lines = args->value & OUTPUT_LINES;
		return 0;
	case TIOCMBIS:
		terminal->lines |= args->value & OUTPUT_LINES;
		return 0;
	case TIOCMBIC:
		terminal->lines &= ~args->value;
		return 0;
	case TIOCINQ:
		args->value = client->output.bytes;
		return 0;
	/* These read as zero, or do nothing. */
	case TIOCOUTQ:
	case TIOCGEXCL:
	case TIOCGETD:
	case TIOCEXCL:
	case TIOCNXCL:
	case TCSBRK:
	case TCSBRKP:
	case TIOCSBRK:
	case TIOCCBRK:
	case TCXONC:
		return 0;
	default:
		return -ENOTTY;
	}
}

long atline_termios_ioctl(struct atline_client *client, unsigned int cmd, unsigned long arg)
{
	void __user *argp = (void __user *)arg;
	int argument = argument_of(cmd);
	size_t size = min_t(size_t, abs(argument), sizeof(union termios_args));
	union termios_args args;
	int err;

	memset(&args, 0, sizeof(args));
	if (argument < 0 && copy_from_user(&args, argp, size))
		return -EFAULT;

	mutex_lock(&client->port->lock);
	err = client->port->tty ? serve(client, cmd, arg, &args, size) : -ENODEV;
	atline_port_unlock(client->port);

	if (!err && argument > 0 && copy_to_user(argp, &args, size))
		return -EFAULT;
	return err;
}
