"""What was said, what each viewer showed, and the difference. `test_soak.py` has the rules."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

CHAT, RAISED, CANCELLED = "b-t-f", "b-a-o-tbl", "b-a-o-can"

# Before a kill or a reset, in seconds. Nobody can know whether what was on the wire arrived.
IN_FLIGHT = 2


class Message(NamedTuple):
    """A chat message by its text, or an alert or its cancellation by the caller's name."""

    kind: str
    name: str

    @classmethod
    def of(cls, uid, cot_type):
        """`None` for any other event."""
        if cot_type == CHAT:
            return cls(CHAT, uid.rpartition(".")[2])
        if cot_type in (RAISED, CANCELLED):
            return cls(cot_type, uid.removesuffix("-uid-9-1-1"))


class Said(NamedTuple):
    time: float
    speaker: str
    audience: frozenset
    # Its server had no way to the bridge, and servers keep nothing for later.
    into_the_void: bool = False


@dataclass
class View:
    """All that one viewer has shown, in order, as pairs of message and time."""

    shown: list
    is_node: bool = False
    # Messages that were in flight when the connection broke, which it may miss, or get once more.
    may_miss: set = field(default_factory=set)
    breaks: list = field(default_factory=list)


@dataclass
class Verdict:
    lost: list = field(default_factory=list)
    twice: list = field(default_factory=list)
    excused: list = field(default_factory=list)
    owed: int = 0


def judge(said, views):
    """`said` is by message and `views` by viewer. The verdict lists pairs of viewer and message."""
    taken = {message for view in views.values() if view.is_node for message, _ in view.shown}
    due = {message for message, how in said.items() if message in taken or not how.into_the_void}
    due -= {Message(RAISED, name) for kind, name in due if kind == CANCELLED}

    verdict = Verdict()
    for viewer, view in views.items():
        times = defaultdict(list)
        for message, time in view.shown:
            if message.kind == RAISED and Message(CANCELLED, message.name) in times:
                verdict.twice.append((viewer, message))
            times[message].append(time)
        for message, (*earlier, _) in times.items():
            if earlier:
                in_flight = all(
                    any(abs(time - at) < IN_FLIGHT for at in view.breaks) for time in earlier
                )
                (verdict.excused if in_flight else verdict.twice).append((viewer, message))
        owed = {message for message in due if viewer in said[message].audience}
        verdict.owed += len(owed)
        for message in sorted(owed - times.keys()):
            (verdict.excused if message in view.may_miss else verdict.lost).append(
                (viewer, message)
            )
    return verdict
