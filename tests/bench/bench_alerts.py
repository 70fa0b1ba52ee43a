"""An alert behind a flood of positions, on each kind of link."""

import pytest

from support.rigs import UNLIMITED, at, gateway, gateway_at

OPEN_BRIDGE = "[bridge]\nenabled = true\nto_lan = true\nto_upstream = { rate = 1000 }\n"


def listener(rig):
    rig.node(0)
    return ["--out", at(0)]


def gateway_stream(rig):
    return ["--out", gateway_at(0), "--stream", rig.node(0, gateway(0)).token()]


def quic(rig):
    rig.chain(links=1)
    return ["--out", at(1)]


def lan(rig):
    rig.node(1, "[lan]")
    rig.node(0, f"[lan]\n{OPEN_BRIDGE}")
    return ["--out", at(1)]


def tak_server(rig):
    rig.node(1)
    rig.node(0, f'[[server]]\nconnect = "{at(1)}:tcp"\n{OPEN_BRIDGE}')
    return ["--out", at(1)]


def remote_gateway(rig):
    (token := rig.folder / "token").write_text(rig.node(1, gateway(1)).token())
    remote = f'url = "http://{gateway_at(1)}"\ntoken_file = "{token}"\n{UNLIMITED}'
    rig.node(0, f"[[remote_gateway]]\n{remote}{OPEN_BRIDGE}")
    return ["--out", at(1)]


LINKS = {
    "QUIC": quic,
    "LAN": lan,
    "TAK server": tak_server,
    "remote gateway": remote_gateway,
    "listener": listener,
    "gateway stream": gateway_stream,
}


@pytest.mark.parametrize("link", LINKS)
def test_alerts(link, new_rig, load, table):
    with new_rig() as rig:
        times = load(rig.host, "alerts", "--into", at(0), *LINKS[link](rig))
    assert times["carried_bytes"] > 200_000, "the flood did not reach the link"
    work = f"Alert behind a flood: {link} (worst {times['worst_ms']:.0f} ms)"
    table.excess(work, times["flooded_ms"], "idle", times["idle_ms"], "ms", at_most=10)


def test_alerts_over_bluetooth(laptop, load, table):
    chunks = load(laptop, "bluetooth")
    work = "Alert behind a flood: Bluetooth"
    table.excess(work, chunks["flooded"], "idle", chunks["idle"], "chunks", at_most=2)
