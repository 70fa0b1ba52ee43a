"""Mesh, bridge and gateway under load, with random kills, partitions, outages and packet loss.

`PICKET_SOAK_SECONDS` sets the length, `PICKET_SOAK_SEED` the plan, and `PICKET_SOAK_CHATTER` adds
that many messages a second. `support/soak/team.py` draws who takes part. Beyond some 50 minutes
there are more alerts than a node remembers, and the cancellations that it has forgotten would count
as lost.

A *message* is a line of chat, an alert or an alert's cancellation. A *viewer* is a node (its stored
chat and alerts, and each alarm that it sounds), a gateway's stream, a phone, or a server's user.

**Lost**: once the faults have ended, a viewer has not shown a message that is for it. Direct chat
is for one node. Any other message is for every viewer, except that what one server's user says is
not for the other's. Of a cancelled alert only the cancellation is owed.

**Twice**: a viewer has shown a message more than once, even across a restart and even with the same
id; or has been given its own message back; or has shown an alert after its cancellation.

Three cases are excused, because a TAK stream and a WebSocket acknowledge nothing. No node's own
view is ever excused.
- What a server's user says from 2 s before the bridge's connection breaks until it is back is owed
  to nobody, unless some node has shown it. Then it is owed to all.
- A server's user may get once more what reached it within 2 s of such a break.
- A node's own stream may miss what that node took in the 2 s before it was killed.

**Flat**, for the two nodes that are never killed: at the end they have as many files open as before
the first fault, and the second half of the run has added at most 2 MB of memory. Chat is kept on
disk, so added chatter is allowed no more. One has a gateway, which may also fill its 64 MB of
events, and then drift by 2%.
"""

import contextlib
import os
import socket
import time
from statistics import median

import pytest

from support import events
from support.soak import faults
from support.soak.ledger import CANCELLED, CHAT, RAISED, Message, judge
from support.soak.scripts import Soak
from support.soak.team import LISTENER, Team
from support.waiting import eventually

SECONDS = int(os.environ.get("PICKET_SOAK_SECONDS", 45))
SEED = os.environ.get("PICKET_SOAK_SEED", "1")
CHATTER = int(os.environ.get("PICKET_SOAK_CHATTER", 0))

# A link waits up to 30 s between tries, and may first need 40 s to give up its last connection.
HEALING = 90
# A bridge that took an outage for its server's restart would repeat alerts 20 s after it is back.
LAST_COPY = 22

MB = 1 << 20
SPARE_BYTES, SPARE_FILES = 2 * MB, 1
# The gateway holds an event as it came and as JSON. Even once its store is full, the gaps shift.
GATEWAY_BYTES, GATEWAY_OVERHEAD, GATEWAY_DRIFT = 64 * MB, 3, 0.02


class Growth:
    """Of one node, from the warm-up until now."""

    def __init__(self, team, soak, node):
        half, span = len(soak.samples) // 2, len(soak.samples) // 20 + 1
        warm = soak.samples[half : half + span]
        self.memory_before = median(usage[node][0] for usage, _ in warm)
        self.files_before = max(usage[node][1] for usage, _ in soak.samples[:4])
        self.course = [usage[node][0] for usage, _ in soak.samples[::span]]
        # A connection that is just closing is no leak.
        now = [time.sleep(0.1) or node.usage() for _ in range(5)]
        self.memory, self.files = map(min, zip(*now, strict=True))

        self.allowed, (_, served) = SPARE_BYTES, warm[0]
        if node is team.base:
            room = min(node.reader.bytes, GATEWAY_BYTES) - min(served, GATEWAY_BYTES)
            self.allowed += room * GATEWAY_OVERHEAD + int(self.memory_before * GATEWAY_DRIFT)
        self.leaks_memory = self.memory - self.memory_before > self.allowed
        self.leaks_files = self.files - self.files_before > SPARE_FILES

    def __str__(self):
        return (
            f"{self.memory_before / MB:.1f} to {self.memory / MB:.1f} MB "
            f"({self.allowed / MB:.1f} more allowed), {self.files_before} to {self.files} files\n"
            f"  MB on the way: {' '.join(f'{memory / MB:.1f}' for memory in self.course)}"
        )


def settle(team):
    """Waits until nothing is missing, and then for any copy that is still to come."""
    deadline = time.monotonic() + HEALING
    while team.verdict().lost and time.monotonic() < deadline:
        time.sleep(2)
    back = max(team.reconnections(node)[-1] for node in (*team.bridges, team.remote))
    time.sleep(max(back + LAST_COPY - time.time(), 1))


def told(entries, said):
    """A line for each viewer and speaker."""
    lines = {}
    for viewer, message in entries:
        lines.setdefault(f"{viewer}, from {said[message].speaker}", []).append(message)
    return "".join(
        f"\n{who}: {len(messages)}, such as {' '.join(messages[0])}"
        for who, messages in lines.items()
    )


def test_no_chat_or_alert_is_lost_or_shown_twice_and_nothing_leaks(make, lan, programs, tmp_path):
    team = Team(make, lan, programs / "picketd", tmp_path)
    soak = Soak(team, SECONDS, SEED, CHATTER)
    soak.run()
    settle(team)

    said, views = team.said(), team.views()
    verdict = judge(said, views)
    growths = {node.callsign: Growth(team, soak, node) for node in team.steady}
    print(f"seed {SEED}, {SECONDS} s:", dict(soak.tally))
    excused = f"{len(verdict.excused)} excused{told(verdict.excused, said)}"
    print(f"{verdict.owed} deliveries owed, {excused}")
    print(*(f"{name}: {growth}" for name, growth in growths.items()), sep="\n")

    assert all(node.process.poll() is None for node in team.nodes)
    assert all(soak.tally[kind] for kind in ("kills", "partitions", "outages", "spells of loss"))
    assert verdict.owed > 10 * SECONDS, "too little was said to tell"
    problems = f"lost:{told(verdict.lost, said)}\ntwice:{told(verdict.twice, said)}"
    if verdict.lost or verdict.twice:
        pytest.fail(problems)
    assert not any(growth.leaks_memory or growth.leaks_files for growth in growths.values())

    the_checks_can_fail(team, soak)


def the_checks_can_fail(team, soak):
    """Real faults, made on purpose, which each check must see."""

    def is_shown_by_all(message):
        return all(message in dict(view.shown) for view in team.views().values())

    phone = team.anchor.phone
    # An alert that returns after its cancellation is one that every viewer shows twice.
    name = team.call_for_help(phone)
    for message, step in (
        (Message(RAISED, name), lambda: team.cancel(phone, name)),
        (Message(CANCELLED, name), lambda: phone.send(events.alert(name, 46.5, 8))),
    ):
        eventually(lambda message=message: is_shown_by_all(message), message)
        step()
    everyone = set(team.viewers)
    eventually(lambda: {viewer for viewer, _ in team.verdict().twice} == everyone, "the copies")

    with faults.partition(team.lan, [team.scout.host]):
        team.chat(team.scout)

        def missing():
            return {viewer for viewer, message in team.verdict().lost if message.kind == CHAT}

        eventually(lambda: missing() == everyone - {"SCOUT", "scout-stream"}, "the loss")

    # Tracks with uids of their own stay in the picture, and idle clients stay connected.
    remarks = f"<remarks>{'x' * 50_000}</remarks>"
    allowed = Growth(team, soak, team.anchor).allowed
    with contextlib.ExitStack() as clients:
        for _ in range(2 * SPARE_FILES + 4):
            clients.enter_context(team.anchor.host.socket(socket.SOCK_STREAM)).connect(LISTENER)
        eventually(lambda: Growth(team, soak, team.anchor).leaks_files, "the open files")
    for number in range(4 * allowed // len(remarks)):
        phone.send(events.event(f"kept-{number}", "a-n-G", 46, 8, remarks))
    eventually(lambda: Growth(team, soak, team.anchor).leaks_memory, "the memory")
