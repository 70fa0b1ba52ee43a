"""Negentropy on one lane of a mesh link, by the rules of docs/reference/mesh-protocol.md."""

import struct
import time

from . import negentropy
from .mesh_peer import digest, milliseconds

FIRST, LATER, ANSWER = range(3)
FRAME_LIMIT = 16_384


def item(envelope):
    timestamp = milliseconds(envelope["timestamp"])
    return timestamp, bytes.fromhex(digest(envelope)) + struct.pack(">Q", timestamp) + bytes(8)


def _digests(ids):
    return {each[:16].hex() for each in ids}


class Reconciliation:
    """`log` is the envelopes that the peer holds for `lane`. `messages` is what crossed, so far."""

    def __init__(self, peer, lane, log):
        self._peer, self._lane, self.messages = peer, lane, []
        self._log = {digest(envelope): envelope for envelope in log}
        self._side = negentropy.Side(map(item, log), FRAME_LIMIT)
        self._steps_read = self._wants_read = 0

    def cost(self):
        """In bytes, both ways."""
        return sum(map(len, self.messages))

    def ask(self):
        """Exchanges what differs. Gives the digests that it sent, and those that it asked for."""
        step, message = FIRST, self._side.opening()
        self._steps_read = len(self._peer.steps(self._lane))
        while message:
            self._send(step, message)
            [(_, answer)] = self._peer.until(lambda: self._receive(ANSWER))
            step, message = LATER, self._side.follow_up(answer)
        sent, wanted = _digests(self._side.only_here), _digests(self._side.only_there)
        self._send_envelopes(sent)
        if wanted:
            self._peer.tell({"type": "want", "envelopes": sorted(wanted)}, self._lane)
        return sent, wanted

    def answer_until(self, check):
        """Answers the other's questions and its `want` notes until `check()` holds."""

        def answer():
            for step, message in self._receive(FIRST, LATER):
                assert (step == FIRST) == (self.messages[0] is message)
                self._send(ANSWER, self._side.answer(message))
            for note in self._peer.notes("want", self._lane)[self._wants_read :]:
                self._wants_read += 1
                self._send_envelopes(note["envelopes"])
            return check()

        return self._peer.until(answer)

    def _send(self, step, message):
        self.messages.append(message)
        self._peer.send_step(step, message, self._lane)

    def _receive(self, *steps):
        new = self._peer.steps(self._lane)[self._steps_read :]
        self._steps_read += len(new)
        found = [(step, message) for step, message in new if step in steps]
        assert all(len(message) <= FRAME_LIMIT for _, message in found)
        self.messages += [message for _, message in found]
        return found

    def _send_envelopes(self, digests):
        for each in digests:
            envelope = self._log[each]
            age = int(time.time() - milliseconds(envelope["timestamp"]) / 1000)
            self._peer.send(envelope, self._lane, age)
