"""What was said, what each viewer showed, and the difference. `test_soak.py` has the rules."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

CHAT, RAISED, CANCELLED = "b-t-f", "b-a-o-tbl", "b-a-o-can"

# Before a kill or a reset, in seconds. Nobody can know whether what was on the wire arrived.
IN_FLIGHT = 2


class Word(NamedTuple):
    """A message by its text, or an alert or its cancellation by the caller's name."""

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
    """All that one viewer has shown, in order, as pairs of word and time."""

    shown: list
    is_node: bool = False
    # Words that were in flight when the connection broke, which it may miss, or get once more.
    may_miss: set = field(default_factory=set)
    breaks: list = field(default_factory=list)


@dataclass
class Verdict:
    lost: list = field(default_factory=list)
    twice: list = field(default_factory=list)
    excused: list = field(default_factory=list)
    owed: int = 0


def judge(said, views):
    """`said` is by word and `views` by viewer. Each entry of the verdict is a viewer and a word."""
    taken = {word for view in views.values() if view.is_node for word, _ in view.shown}
    due = {word for word, how in said.items() if word in taken or not how.into_the_void}
    due -= {Word(RAISED, name) for kind, name in due if kind == CANCELLED}

    verdict = Verdict()
    for viewer, view in views.items():
        times = defaultdict(list)
        for word, time in view.shown:
            if word.kind == RAISED and Word(CANCELLED, word.name) in times:
                verdict.twice.append((viewer, word))
            times[word].append(time)
        for word, (*earlier, _) in times.items():
            if earlier:
                in_flight = all(
                    any(abs(time - at) < IN_FLIGHT for at in view.breaks) for time in earlier
                )
                (verdict.excused if in_flight else verdict.twice).append((viewer, word))
        owed = {word for word in due if viewer in said[word].audience}
        verdict.owed += len(owed)
        for word in sorted(owed - times.keys()):
            (verdict.excused if word in view.may_miss else verdict.lost).append((viewer, word))
    return verdict
