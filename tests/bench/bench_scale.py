"""`picketd`'s memory, and how its costs grow with what it holds."""

import time

import pytest

from support.rigs import at, gateway

SIZES = (1000, 10_000, 100_000)
THROUGH = ("flow", "--into", at(0), "--out", at(0))

# So few are on their way at once that no queue replaces any.
WINDOW = ("--window", 500)


@pytest.mark.parametrize("sample", ["track", "position"])
def test_memory(sample, new_rig, load, table):
    with new_rig() as rig:
        node = rig.node(0, f"[lan]\n{gateway(0)}{rig.mesh(0, mdns=True)}")
        if sample == "track":
            time.sleep(3)
            table.alone("`picketd` memory, idle", node.megabytes(), "MB", at_most=30)
        load(rig.host, *THROUGH, *WINDOW, "--sample", sample, "--events", 100_000)
        held = {"track": "aircraft", "position": "people"}[sample]
        table.alone(f"`picketd` memory, 100,000 {held}", node.megabytes(), "MB", at_most=250)


def test_entities(new_rig, load, table):
    def cost(size):
        with new_rig() as rig:
            flow = (rig.host, *THROUGH, *WINDOW, "--watch", rig.node(0).process.pid)
            load(*flow, "--events", size)
            return load(*flow, "--events", 200_000, "--subjects", size)["cpu_us"]

    least, *others = map(cost, SIZES)
    for size, each in zip(SIZES[1:], others, strict=True):
        table.ratio(f"CPU for an update, among {size:,} entities", each, "1,000", least, "µs")


def test_chat_history(new_rig, load, table):
    def costs(size):
        with new_rig() as rig:
            node = rig.node(0)
            flow = (rig.host, *THROUGH, "--sample", "chat", "--watch", node.process.pid)
            load(*flow, *WINDOW, "--events", size - 500)
            store = load(*flow, "--window", 1, "--events", 500)["cpu_us"]
            node.stop()
            reading = load(rig.host, "history", node.folder / "data")
        assert reading["messages"] == size
        return {**reading, "store": store}

    few, more, many = map(costs, SIZES)
    for work, name, unit in [
        ("CPU for a new message", "store", "µs"),
        ("Opening chat", "open_ms", "ms"),
        ("Searching every message", "search_ms", "ms"),
    ]:
        table.ratio(f"{work}, with 10,000 stored", more[name], "1,000", few[name], unit)
        table.ratio(f"{work}, with 100,000 stored", many[name], "10,000", more[name], unit)
