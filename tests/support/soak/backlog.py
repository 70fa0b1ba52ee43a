"""Fills what a node holds for those who join late, as hours of chat and alerts would."""

import uuid

from .. import events
from ..mesh_peer import ALERTS, CHAT, Peer

HELD_BYTES = 2 * (16 << 20)

_TYPES = {ALERTS: "b-a-o-tbl", CHAT: "b-t-f"}
_DETAIL = f'<marti><dest uid="nobody"/></marti><remarks>{"x" * 7400}</remarks>'

# A link takes this many alerts of 8 KB at once, and this many links then bring more than 16 MB.
_BURST, _LINKS = 240, 9


def fill(node, host, key):
    """It is addressed to nobody and has no hop left, so no viewer is shown any of it."""
    port = int(node.wait_for_log(r"mesh: listening on \S+:(\d+)")[1])
    for _ in range(_LINKS):
        _send_burst(Peer(host, (node.host.addresses["eth0"], port), key))


def _send_burst(peer):
    for lane, cot_type in _TYPES.items():
        for age in reversed(range(_BURST)):
            event = events.event(f"backlog-{uuid.uuid4()}", cot_type, detail=_DETAIL)
            # Only an operator's is confirmed.
            source = "vouched" if age else "operator"
            peer.send(peer.device.envelope(event, ttl=1, source=source), lane, age)
    peer.until(lambda: len(peer.notes("have")) == len(_TYPES))
