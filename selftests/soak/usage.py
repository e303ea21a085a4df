# SPDX-License-Identifier: GPL-2.0
"""What the daemon and the kernel hold, and whether that grows."""
import os
import pathlib
import re

# Growth that is no leak. SQLite's page caches fill slowly, and slabs are freed late.
SLACK = {"daemon KiB": 512, "descriptors": 0, "slab KiB": 1024}


def _kib(path, key):
    return int(re.search(rf"^{key}:\s*(\d+)", pathlib.Path(path).read_text(), re.M)[1])


def measure(pid):
    return {"daemon KiB": _kib(f"/proc/{pid}/status", "RssAnon"),
            "descriptors": len(os.listdir(f"/proc/{pid}/fd")),
            "slab KiB": _kib("/proc/meminfo", "SUnreclaim")}


def growth(samples):
    """For each measure, its floor in the second quarter of the run and in the last.

    The first quarter is for warming up. A leak raises the floor; work in progress does not.
    """
    quarter = max(len(samples) // 4, 1)
    early, late = samples[quarter:2 * quarter], samples[-quarter:]
    return {name: (min(sample[name] for sample in early), min(sample[name] for sample in late))
            for name in SLACK}
