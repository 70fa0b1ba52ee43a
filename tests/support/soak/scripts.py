"""The load and the faults. Each script is a generator that yields the seconds to wait."""

import contextlib
import heapq
import itertools
import random
import time
from collections import Counter

from .. import events
from . import faults

# Large, so that a leak of events shows soon, and a gateway's store fills in a long run's warm-up.
_TRACK_BYTES = 6000
_TRACKS_EACH = 10

# The end of a run has load but no new fault.
_CALM = 15


class Soak:
    def __init__(self, team, seconds, seed, chatter):
        self._team, self._seconds, self._seed, self._chatter = team, seconds, seed, chatter
        self.tally, self.samples = Counter(), []

    def run(self):
        team, self._began = self._team, time.monotonic()
        rates = {team.base.phone: 14, team.anchor.phone: 8, team.bridge.user: 3}
        speakers = team.clients + team.mortal
        scripts = [
            self._sample(),
            self._chat_more(self._dice("chatter"), speakers),
            self._harry(self._dice("partitions"), [self._split]),
            self._harry(self._dice("loss"), [self._lose_packets]),
            self._harry(self._dice("outages"), [self._cut_uplink], team.anchor, rest=20),
            *(self._move(each, rates.get(each, 1)) for each in speakers),
            *(self._talk(self._dice(f"{each.callsign} talks"), each) for each in speakers),
        ]
        for node in team.mortal:
            kinds = [self._crash_alone, self._crash, *[self._cut_uplink] * bool(node.server)]
            scripts.append(self._harry(self._dice(node.callsign), kinds, node))

        queue = [(self._began, index, script) for index, script in enumerate(scripts)]
        while queue:
            due, index, script = heapq.heappop(queue)
            time.sleep(max(due - time.monotonic(), 0))
            if (wait := next(script, None)) is not None:
                heapq.heappush(queue, (due + wait, index, script))

    def _dice(self, name):
        """Each script has its own, so that one's timing does not change another's plan."""
        return random.Random(f"{self._seed} {name}")

    def _left(self):
        return self._began + self._seconds - time.monotonic()

    def _sample(self):
        while self._left() > 0:
            usage = {node: node.usage() for node in self._team.steady}
            self.samples.append((usage, self._team.base.reader.bytes))
            yield 1

    def _move(self, speaker, rate):
        remarks = f"<remarks>{'x' * _TRACK_BYTES}</remarks>"
        for count in itertools.takewhile(lambda _: self._left() > 0, itertools.count()):
            number = count % _TRACKS_EACH
            # The bridges send up only the friendly ones, since taky is slow.
            cot_type = "a-n-G" if number % 5 else "a-f-G"
            if speaker.is_up:
                uid, lat = f"{speaker.callsign}-track-{number}", 46 + count % 1000 / 1000
                speaker.send(events.event(uid, cot_type, lat, 8, remarks, lifetime=60))
                self.tally["tracks"] += 1
            if speaker in self._team.clients and count % (30 * rate) == 0:
                speaker.report()
            yield 1 / rate

    def _talk(self, dice, speaker):
        team, to_cancel = self._team, []
        is_on_mesh = speaker in (team.base.phone, team.anchor.phone, team.bridge, team.scout)
        while self._left() > 0:
            roll, addressee = dice.random(), dice.choice([team.base, team.bridge, team.scout])
            if speaker.is_up:
                self.tally["messages"] += 1
                if roll < 0.15:
                    name = team.call_for_help(speaker)
                    to_cancel += [name] * (roll < 0.1)
                elif roll < 0.4 and to_cancel:
                    team.cancel(speaker, to_cancel.pop(0))
                elif roll > 0.6 and is_on_mesh and speaker is not addressee:
                    team.chat(speaker, addressee)
                else:
                    team.chat(speaker)
            yield min(dice.uniform(0, 7), max(self._left(), 0))

    def _chat_more(self, dice, speakers):
        while self._chatter and self._left() > 0:
            self.tally["messages"] += 1
            self._team.chat(dice.choice([each for each in speakers if each.is_up]))
            yield 1 / self._chatter

    def _harry(self, dice, kinds, *target, rest=3):
        """One fault after another. The first kind comes first, so that a short run has it."""
        yield dice.uniform(4, 8)
        fault, seconds = kinds[0], dice.uniform(9, 12)
        while (room := self._left() - _CALM) > 1:
            yield from fault(dice, min(seconds, room), *target)
            yield min(rest + dice.uniform(0, 3 + self._seconds / 30), max(self._left(), 0))
            # A mesh link gives up after 8 s of silence, and a remote gateway's after 40 s.
            longest = 50 if dice.random() < 0.15 else 12
            fault, seconds = dice.choice(kinds), dice.uniform(1, longest)

    def _split(self, dice, seconds):
        self.tally["partitions"] += 1
        side = dice.sample(self._team.nodes, dice.randint(1, 2))
        with faults.partition(self._team.lan, [node.host for node in side]):
            yield seconds

    def _lose_packets(self, dice, seconds):
        self.tally["spells of loss"] += 1
        with faults.loss(self._team.lan, dice.randint(10, 30)):
            yield seconds

    def _cut_uplink(self, dice, seconds, node):
        self.tally["outages"] += 1
        node.user.breaks.append(time.time())
        with faults.outage(node.server):
            yield seconds

    def _crash(self, dice, seconds, node):
        self.tally["kills"] += 1
        if node.server:
            node.user.breaks.append(time.time())
        node.kill()
        yield seconds
        node.start()
        node.reader.connect()

    def _crash_alone(self, dice, seconds, node):
        """It dies with messages and an alert that it has accepted, and could give to nobody."""
        self.tally["partitions"] += 1
        with contextlib.ExitStack() as cuts:
            cuts.enter_context(faults.partition(self._team.lan, [node.host]))
            if node.server:
                self.tally["outages"] += 1
                node.user.breaks.append(time.time())
                cuts.enter_context(faults.outage(node.server))
            yield seconds / 2
            self._team.chat(node)
            self._team.call_for_help(node)
            self.tally["messages"] += 2
            if node is not self._team.remote:
                self._team.chat(node, self._team.base)
                self.tally["messages"] += 1
            yield seconds / 4
            yield from self._crash(dice, seconds / 4, node)
