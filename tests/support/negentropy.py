"""Negentropy version 1, written from its protocol description.

An item is a pair of a timestamp and a 32-byte id. A bound is a pair of a timestamp and the start of
an id, so Python's order of tuples is the protocol's order of both.
"""

import hashlib
import io
from bisect import bisect_left
from itertools import pairwise

VERSION = b"\x61"
SKIP, FINGERPRINT, ID_LIST = range(3)
ID_BYTES, FINGERPRINT_BYTES = 32, 16
START, END = (0, b""), (2**64 - 1, b"")

# The protocol leaves these two to each side. They differ from Picket's on purpose.
_PARTS = 12
_MOST_IDS_IN_A_LIST = 20

# The most that a bound, a mode and a fingerprint take.
_LARGEST_FINGERPRINT_RANGE = 10 + 1 + ID_BYTES + 1 + FINGERPRINT_BYTES


def varint(number):
    digits = [number % 128]
    while number := number // 128:
        digits.append(128 + number % 128)
    return bytes(reversed(digits))


def fingerprint(ids):
    total = sum(int.from_bytes(each, "little") for each in ids) % 2**256
    hashed = hashlib.sha256(total.to_bytes(ID_BYTES, "little") + varint(len(ids)))
    return hashed.digest()[:FINGERPRINT_BYTES]


def encode(ranges):
    """Each range is its upper bound, its mode, and nothing, a fingerprint or a list of ids."""
    message, previous = bytearray(VERSION), 0
    for (timestamp, prefix), mode, payload in ranges:
        message += varint(0 if timestamp == END[0] else 1 + timestamp - previous)
        message += varint(len(prefix)) + prefix + varint(mode)
        if mode == FINGERPRINT:
            message += payload
        elif mode == ID_LIST:
            message += varint(len(payload)) + b"".join(payload)
        previous = timestamp
    return bytes(message)


def decode(message):
    stream, ranges, timestamp = io.BytesIO(message), [], 0

    def take(count):
        data = stream.read(count)
        assert len(data) == count, "the message is cut short"
        return data

    def take_varint():
        number = 0
        while (digit := take(1)[0]) >= 128:
            number = (number + digit - 128) * 128
        return number + digit

    assert take(1) == VERSION
    while stream.tell() < len(message):
        offset = take_varint()
        timestamp = timestamp + offset - 1 if offset else END[0]
        bound, mode, payload = (timestamp, take(take_varint())), take_varint(), None
        if mode == FINGERPRINT:
            payload = take(FINGERPRINT_BYTES)
        elif mode == ID_LIST:
            payload = [take(ID_BYTES) for _ in range(take_varint())]
        else:
            assert mode == SKIP
        ranges.append((bound, mode, payload))
    return ranges


def _bound_between(lower, upper):
    """The shortest bound that is above one item and not above the next."""
    bounds = ((upper[0], upper[1][:length]) for length in range(ID_BYTES + 1))
    return next(bound for bound in bounds if bound > lower)


class Side:
    """One side of one reconciliation.

    The asker sends `opening()`, and then `follow_up(answer)` until that gives `None`. By then
    `only_here` and `only_there` hold the ids that differ. The answerer only calls `answer`.
    """

    def __init__(self, items, frame_limit):
        self._items, self._frame_limit = sorted(items), frame_limit
        self.only_here, self.only_there = set(), set()

    def opening(self):
        return encode(self._describe(START, END))

    def answer(self, message):
        return self._reply(message, self._list)

    def follow_up(self, answer):
        message = self._reply(answer, self._compare)
        return None if message == VERSION else message

    def _within(self, lower, upper):
        return self._items[bisect_left(self._items, lower) : bisect_left(self._items, upper)]

    def _ids(self, lower, upper):
        return [each for _, each in self._within(lower, upper)]

    def _fingerprint_range(self, lower, upper):
        return upper, FINGERPRINT, fingerprint(self._ids(lower, upper))

    def _describe(self, lower, upper):
        """A list of the ids between two bounds, or fingerprints of parts if they are many."""
        items = self._within(lower, upper)
        if len(items) <= _MOST_IDS_IN_A_LIST:
            return [(upper, ID_LIST, self._ids(lower, upper))]
        cuts = (len(items) * part // _PARTS for part in range(1, _PARTS))
        bounds = [lower, *(_bound_between(items[cut - 1], items[cut]) for cut in cuts), upper]
        return [self._fingerprint_range(*pair) for pair in pairwise(bounds)]

    def _list(self, lower, upper, _their_ids):
        """Lists every id, in ranges that are short, so that a message can end after any of them."""
        items = self._within(lower, upper)
        cuts = range(_MOST_IDS_IN_A_LIST, len(items), _MOST_IDS_IN_A_LIST)
        bounds = [lower, *(_bound_between(items[cut - 1], items[cut]) for cut in cuts), upper]
        return [(high, ID_LIST, self._ids(low, high)) for low, high in pairwise(bounds)]

    def _compare(self, lower, upper, their_ids):
        ours, theirs = set(self._ids(lower, upper)), set(their_ids)
        self.only_here |= ours - theirs
        self.only_there |= theirs - ours
        return [(upper, SKIP, None)]

    def _reply(self, message, handle_id_list):
        ranges, lower = [], START
        for upper, mode, payload in decode(message):
            if mode == ID_LIST:
                ranges += handle_id_list(lower, upper, payload)
            elif mode == FINGERPRINT and payload != fingerprint(self._ids(lower, upper)):
                ranges += self._describe(lower, upper)
            else:
                ranges.append((upper, SKIP, None))
            lower = upper
        # A skip before another skip, or at the end, says nothing.
        modes = [mode for _, mode, _ in ranges] + [SKIP]
        pairs = zip(ranges, pairwise(modes), strict=True)
        return self._fit([each for each, pair in pairs if pair != (SKIP, SKIP)])

    def _fit(self, ranges):
        """One fingerprint stands for the ranges that do not fit, so a later round takes them up."""
        if len(whole := encode(ranges)) <= self._frame_limit:
            return whole
        room = self._frame_limit - _LARGEST_FINGERPRINT_RANGE
        too_many = bisect_left(range(len(ranges)), room, key=lambda n: len(encode(ranges[:n])))
        kept = ranges[: too_many - 1]
        return encode([*kept, self._fingerprint_range(kept[-1][0], ranges[-1][0])])
