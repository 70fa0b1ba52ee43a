"""Gives a node more chat and alerts than it has room to remember, as a long day would."""

import uuid

from .. import events, stored
from ..mesh_peer import ALERTS, CHAT, Peer
from ..waiting import eventually

# From docs/limits.md.
HELD_BYTES, KNOWN_MESSAGES, KNOWN_ALERTS = 2 * (16 << 20), 20_000, 1024

# A link takes this much at once, and this many links bring more than 16 MB on each lane.
_LINKS, _BURSTS = 16, {ALERTS: 960, CHAT: 1300}

_FOR_NOBODY = '<marti><dest uid="nobody"/></marti>'


def fill(node, host, key):
    """All of it is from a server and has no hop left, so it goes no further."""
    port = int(node.wait_for_log(r"mesh: listening on \S+:(\d+)")[1])
    for later_links in reversed(range(_LINKS)):
        _send_burst(Peer(host, (node.host.addresses["eth0"], port), key), later_links)
    data = node.folder / "data"
    eventually(lambda: len(stored.chat(data)) == _LINKS * _BURSTS[CHAT], "the backlog")
    assert len(stored.chat(data)) > KNOWN_MESSAGES
    assert len(stored.alerts(data)) == KNOWN_ALERTS
    assert node.usage()[0] > HELD_BYTES


def _send_burst(peer, later_links):
    for lane, burst in _BURSTS.items():
        for later in reversed(range(burst)):
            age = (later_links * burst + later) // 10
            name = uuid.uuid4().hex[:10]
            event = events.all_chat("earlier", name, name) if lane == CHAT else events.cancel(name)
            peer.send(peer.device.envelope(event, ttl=1, source="upstream"), lane, age)
        # Only an operator's is confirmed.
        last = events.event(name, "b-t-f" if lane == CHAT else "b-a-o-tbl", detail=_FOR_NOBODY)
        peer.send(peer.device.envelope(last, ttl=1, source="operator"), lane)
    peer.until(lambda: len(peer.notes("have")) == len(_BURSTS))
