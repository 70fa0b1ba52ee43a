"""The processor time that a window's processes have taken."""

import contextlib
import os
from collections import Counter
from pathlib import Path

# Linux cuts a name to 15 characters.
PAGE, NETWORK = "WebKitWebProces", "WebKitNetworkPr"

_TICKS_A_SECOND = os.sysconf("SC_CLK_TCK")


def _processes(window):
    """WebDriver, which starts the app's processes, is none of them."""
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            head, _, rest = path.read_text().rpartition(") ")
            (pid, _, name), fields = head.partition(" ("), rest.split()
            if int(fields[2]) == window.group != int(pid):
                yield name, path.parent, sum(map(int, fields[11:13])) / _TICKS_A_SECOND


def cpu_seconds(window):
    """By the name of each process of the app."""
    used = Counter()
    for name, _, seconds in _processes(window):
        used[name] += seconds
    return used


def page_seconds(window):
    """Of the one thread that runs the page's scripts and lays it out."""
    [folder] = [folder for name, folder, _ in _processes(window) if name == PAGE]
    return int((folder / "schedstat").read_text().split()[0]) / 1e9
