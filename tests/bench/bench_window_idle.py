"""What the app costs while nothing happens."""

import time

from support.daemon import HOME, settings
from support.keys import Key
from support.usage import NETWORK, PAGE, cpu_seconds
from support.waiting import eventually

PEERS = 10

# A peer that stands still reports, and says who it is linked to, once in this time.
SECONDS = 30


def test_an_idle_app_with_ten_peers(open_window, start_daemon, new_host, programs, tmp_path, table):
    mesh = f'[mesh]\npsk_file = "{Key(programs / "picketd", tmp_path / "key").file}"\n'
    window = open_window(new_host(), settings(more=mesh))
    for n in range(1, PEERS + 1):
        position = (HOME[0] + n / 25, HOME[1] + n % 3 / 5)
        start_daemon(new_host(), settings(f"PEER-{n}", position=position, more=mesh), f"peer-{n}")

    def all_are_shown():
        rows = window.texts("entity-row")
        return window.map_fact("drawn") == str(PEERS) == str(len(rows)) and "Stale" not in str(rows)

    eventually(all_are_shown, "every peer on the map and in the list")
    # The peers are still choosing their links, and the page compiling its scripts.
    time.sleep(10)
    before, began = cpu_seconds(window), time.monotonic()
    time.sleep(SECONDS)
    after, seconds = cpu_seconds(window), time.monotonic() - began
    assert all_are_shown() and {"picket", PAGE, NETWORK} <= set(after)

    share = (sum(after.values()) - sum(before.values())) / seconds * 100
    table.alone("Idle app with ten peers, all its processes", share, "% of a core", at_most=2)
