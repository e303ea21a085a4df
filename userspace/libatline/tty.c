// SPDX-License-Identifier: LGPL-2.1-or-later
/* Attaching a tty. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "internal.h"

struct atline_tty {
	int fd;
	bool adopted;
	int ldisc;
	struct termios saved, attached;
	char device[sizeof("/dev/") + DEVICE_NAME_SIZE];
};

static const struct {
	unsigned int rate;
	speed_t code;
} speeds[] = {
	{ 1200, B1200 }, { 2400, B2400 }, { 4800, B4800 }, { 9600, B9600 }, { 19200, B19200 },
	{ 38400, B38400 }, { 57600, B57600 }, { 115200, B115200 }, { 230400, B230400 },
	{ 460800, B460800 }, { 500000, B500000 }, { 921600, B921600 }, { 1000000, B1000000 },
	{ 1500000, B1500000 }, { 2000000, B2000000 }, { 3000000, B3000000 }, { 4000000, B4000000 },
};

/* The number at the start of a file, or -1. */
static int read_number(const char *path)
{
	FILE *file = fopen(path, "re");
	char text[16];
	bool found;

	if (!file)
		return -1;
	found = fgets(text, sizeof(text), file);
	fclose(file);
	return found ? (int)strtol(text, NULL, 10) : -1;
}

/* The live process, if any, that has a UUCP lock on it, as pppd and minicom take. */
static int lock_holder(const char *path)
{
	char real[PATH_MAX], lock[PATH_MAX];
	int pid;

	if (!realpath(path, real))
		return 0;
	snprintf(lock, sizeof(lock), "/var/lock/LCK..%s", basename(real));
	pid = read_number(lock);
	return pid > 0 && pid != getpid() && (!kill(pid, 0) || errno == EPERM) ? pid : 0;
}

static int in_use(const char *path)
{
	return atl_fail(EBUSY, "%s is in use: find the program with 'fuser -v %s' and stop it "
			"(often ModemManager, pppd or a terminal)", path, path);
}

static int check_free(const struct atline_tty *tty, const char *path, int ldisc)
{
	int pid = lock_holder(path), exclusive = 0;

	if (pid)
		return atl_fail(EBUSY, "%s is in use: process %d has locked it; stop that first",
				path, pid);
	if (ldisc != N_TTY || (!ioctl(tty->fd, TIOCGEXCL, &exclusive) && exclusive) ||
	    (flock(tty->fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK))
		return in_use(path);
	return 0;
}

static int configure(struct atline_tty *tty, const char *path, unsigned int speed,
		     unsigned int flags)
{
	struct termios raw = tty->saved;
	size_t i = 0;

	cfmakeraw(&raw);
	raw.c_cflag = (raw.c_cflag & ~(CRTSCTS | CSTOPB)) | CLOCAL | CREAD;
	raw.c_iflag &= ~(IXOFF | IXANY);
	if (flags & ATLINE_TTY_RTSCTS)
		raw.c_cflag |= CRTSCTS;

	while (i < ARRAY_SIZE(speeds) && speeds[i].rate != speed)
		i++;
	if (i < ARRAY_SIZE(speeds))
		cfsetspeed(&raw, speeds[i].code);
	else if (speed)
		return atl_fail(EINVAL, "%u is not a standard speed: try 115200", speed);

	if (tcsetattr(tty->fd, TCSANOW, &raw))
		return atl_fail(errno, "cannot set up %s: %m", path);
	return 0;
}

static int set_discipline(struct atline_tty *tty, const char *path, int ldisc)
{
	int error;

	if (!ioctl(tty->fd, TIOCSETD, &ldisc)) {
		ioctl(tty->fd, TIOCEXCL);
		return 0;
	}
	error = errno;
	tcsetattr(tty->fd, TCSANOW, &tty->saved);
	if (error == EPERM)
		return atl_fail(EPERM, "no permission to attach %s: that needs CAP_NET_ADMIN; "
				"run it as root", path);
	if (error == ENOSPC)
		return atl_fail(ENOSPC, "cannot attach %s: there are %d ports already", path,
				ATLINE_MAX_PORTS);
	return atl_fail(error, "cannot attach %s: %m", path);
}

static int read_device(struct atline_tty *tty, const char *path)
{
	uint32_t index;

	if (ioctl(tty->fd, ATLINE_IOC_GET_INDEX, &index))
		return atl_fail(errno, "%s has another module's discipline under our number: "
				"load n_atline with another ldisc=N", path);
	snprintf(tty->device, sizeof(tty->device), "/dev/atline%u", index);
	return 0;
}

static int open_failed(const char *path)
{
	if (errno == EBUSY)
		return in_use(path);
	if (errno == EACCES || errno == EPERM)
		return atl_fail(errno, "no permission to open %s: run it as root", path);
	return atl_fail(errno, "cannot open %s: %m; is the modem plugged in and on?", path);
}

static int attach(struct atline_tty *tty, const char *path, unsigned int speed, unsigned int flags)
{
	int ours = read_number("/sys/module/n_atline/parameters/ldisc");
	int ldisc;

	if (flags & ~(ATLINE_TTY_RTSCTS | ATLINE_TTY_ADOPT))
		return atl_fail(EINVAL, "unknown flags %#x", flags);
	if (ours < 0)
		return atl_fail(ENOPKG, MODULE_HINT);

	tty->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (tty->fd < 0)
		return open_failed(path);
	/* A port passes for a tty, but knows its index. */
	if (ioctl(tty->fd, TIOCGETD, &ldisc) ||
	    (ldisc == N_TTY && (tcgetattr(tty->fd, &tty->saved) ||
				!ioctl(tty->fd, ATLINE_IOC_GET_INDEX, &(uint32_t){ 0 }))))
		return atl_fail(ENOTTY, "%s is not a tty: name the modem's AT port, such as "
				"/dev/ttyUSB2", path);

	tty->adopted = ldisc == ours;
	if (!tty->adopted && (check_free(tty, path, ldisc) || configure(tty, path, speed, flags) ||
			      set_discipline(tty, path, ours)))
		return -1;
	if (read_device(tty, path))
		return -1;
	tty->ldisc = ours;
	tcgetattr(tty->fd, &tty->attached);
	if (tty->adopted && !(flags & ATLINE_TTY_ADOPT))
		return atl_fail(EBUSY, "%s is in use: it is already attached as %s; use that",
				path, tty->device);
	return 0;
}

struct atline_tty *atline_tty_attach(const char *path, unsigned int speed, unsigned int flags)
{
	struct atline_tty *tty = atl_alloc(sizeof(*tty));
	int error;

	if (!tty)
		return NULL;
	tty->fd = -1;
	if (!attach(tty, path, speed, flags))
		return tty;

	error = errno;
	if (tty->fd >= 0)
		close(tty->fd);
	free(tty);
	errno = error;
	return NULL;
}

void atline_tty_detach(struct atline_tty *tty)
{
	if (!tty)
		return;
	if (!tty->adopted) {
		/* Or a modem that holds CTS low would keep close() waiting. */
		tcflush(tty->fd, TCOFLUSH);
		ioctl(tty->fd, TIOCSETD, &(int){ N_TTY });
		ioctl(tty->fd, TIOCNXCL);
		/* With echo, whatever the modem says next would come back to it as a command. */
		tty->saved.c_lflag &= ~ECHO;
		tcsetattr(tty->fd, TCSANOW, &tty->saved);
	}
	close(tty->fd);
	free(tty);
}

int atline_tty_reclaim(struct atline_tty *tty)
{
	if (ioctl(tty->fd, TIOCSETD, &tty->ldisc) || tcsetattr(tty->fd, TCSANOW, &tty->attached))
		return atl_fail(errno, "cannot take back the tty of %s: %m", tty->device);
	return read_device(tty, tty->device);
}

const char *atline_tty_get_device(const struct atline_tty *tty)
{
	return tty->device;
}

int atline_tty_get_fd(const struct atline_tty *tty)
{
	return tty->fd;
}
