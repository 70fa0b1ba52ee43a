"""Reads the lab's HCI trace: all that passed between each system and its radio."""

import struct
from collections import defaultdict

_COMMAND, _EVENT, _SENT = 2, 3, 4
_SCAN_ENABLE, _CONNECT = b"\x0c\x20", b"\x0d\x20"
_ATT_CHANNEL, _FIRST_DYNAMIC_CHANNEL = 4, 0x40
_WRITE, _NOTIFICATION, _NOTIFICATIONS = 0x52, 0x1B, 0x23


def _number(data, at=0):
    return int.from_bytes(data[at : at + 2], "little")


class Trace:
    def __init__(self, path):
        self.data, self._packets, at = path.read_bytes(), [], 16
        # The last record may be half written.
        while at + 24 <= len(self.data):
            size, adapter, kind = struct.unpack_from(">4xIHH", self.data, at)
            at += 24 + size
            if at <= len(self.data):
                self._packets.append((adapter, kind, self.data[at - size : at]))

    def _of(self, adapter, kind):
        return [packet for *head, packet in self._packets if head == [adapter, kind]]

    def scans(self, adapter):
        return sum(each[:2] == _SCAN_ENABLE and each[3] for each in self._of(adapter, _COMMAND))

    def dials(self, adapter):
        return sum(each[:2] == _CONNECT for each in self._of(adapter, _COMMAND))

    def bytes_sent(self, adapter):
        return sum(map(len, self._of(adapter, _SENT)))

    def chunks(self):
        """By the central's adapter and the peripheral's: what was written, and what notified."""
        found = defaultdict(lambda: ([], []))
        for sender, receiver, pdu in self._att():
            if pdu[0] == _WRITE:
                found[sender, receiver][0].append(pdu[3:])
            elif pdu[0] == _NOTIFICATION:
                found[receiver, sender][1].append(pdu[3:])
            elif pdu[0] == _NOTIFICATIONS:
                rest = pdu[1:]
                while rest:
                    end = 4 + _number(rest, 2)
                    found[receiver, sender][1].append(rest[4:end])
                    rest = rest[end:]
        return dict(found)

    def _att(self):
        """Whole ATT messages, from the fixed bearer and from the enhanced ones."""
        peers, frames, segments = {}, {}, defaultdict(bytes)
        for adapter, kind, packet in self._packets:
            if kind == _EVENT and (packet[0], packet[2:4]) == (0x3E, b"\x01\x00"):
                # An adapter's address ends in its number.
                peers[adapter, _number(packet, 4)] = packet[8]
            if kind != _SENT:
                continue
            link = adapter, _number(packet) & 0xFFF
            frame = frames[link] = (frames[link] if packet[1] & 0x10 else b"") + packet[4:]
            if len(frame) < 4 + _number(frame):
                continue
            if (channel := _number(frame, 2)) == _ATT_CHANNEL:
                yield adapter, peers[link], frame[4:]
            elif channel >= _FIRST_DYNAMIC_CHANNEL:
                segments[link, channel] += frame[4:]
                if len(segments[link, channel]) >= 2 + _number(segments[link, channel]):
                    yield adapter, peers[link], segments.pop((link, channel))[2:]
