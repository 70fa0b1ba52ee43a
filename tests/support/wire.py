"""Reads what Picket puts on the wire, with takproto and Python's own XML parser."""

import re
import socket
import time
import xml.etree.ElementTree as ET
from datetime import datetime

import takproto

from .waiting import TIMEOUT


def parse_xml(data):
    """Goes by the bytes, as some corpus files declare an encoding that they are not in."""
    return ET.fromstring(re.sub(r"<\?xml.*?\?>", "", data.decode("utf-8-sig"), count=1).strip())


def millis(text):
    seconds, _, fraction = text.rstrip("Z").partition(".")
    return int(datetime.fromisoformat(seconds + "+00:00").timestamp()) * 1000 + int(
        fraction[:3].ljust(3, "0")
    )


class Message:
    """One datagram or direct message, in either encoding. `type` is empty for a bare control."""

    def __init__(self, data):
        self.data = data
        self.is_protobuf = data[:1] == b"\xbf"
        if self.is_protobuf:
            message = takproto.parse_proto(bytearray(data))
            event, self.control = message.cotEvent, message.takControl
            self.uid, self.type, self.position = event.uid, event.type, (event.lat, event.lon)
            self.detail = ET.fromstring(f"<detail>{event.detail.xmlDetail}</detail>")
            contact = event.detail.contact
            self.callsign, self.endpoint = contact.callsign, contact.endpoint
        else:
            event = ET.fromstring(data)
            self.uid, self.type = event.get("uid"), event.get("type")
            self.detail = next(event.iterfind("detail"), ET.Element("detail"))
            self.position = tuple(float(event.find("point").get(name)) for name in ("lat", "lon"))
            contact = next((found.attrib for found in self.detail.findall("contact")), {})
            self.callsign, self.endpoint = contact.get("callsign", ""), contact.get("endpoint", "")

    @property
    def address(self):
        host, port, _ = self.endpoint.split(":")
        return host, int(port)


def hear(source, cot_type="a-f-G-U-C", where=lambda message: True):
    """The next message of a type, from a group member or a listening TCP socket."""
    deadline = time.monotonic() + TIMEOUT
    while True:
        source.settimeout(max(deadline - time.monotonic(), 0.001))
        if source.type == socket.SOCK_STREAM:
            with source.accept()[0] as connection, connection.makefile("rb") as stream:
                message = Message(stream.read())
        else:
            message = Message(source.recv(65536))
        if message.type == cot_type and where(message):
            return message


class Capture:
    """Every IP packet that a host sends to its switch."""

    def __init__(self, switch, host, interface="eth0"):
        self._source = socket.inet_aton(host.addresses[interface])
        self._socket = switch.socket(socket.SOCK_DGRAM, socket.AF_PACKET, socket.htons(3))
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 24)
        self._socket.bind((switch.port_of(host), 3))
        self._socket.setblocking(False)
        self._packets = []

    def packets(self):
        while True:
            try:
                packet, (_, protocol, *_) = self._socket.recvfrom(70000)
            except BlockingIOError:
                return self._packets
            if protocol == 0x0800 and packet[12:16] == self._source:
                self._packets.append(packet)

    def payloads(self):
        """What its UDP and TCP packets carried, where they carried anything."""

        def payload(packet):
            segment = packet[(packet[0] & 15) * 4 :]
            return (
                segment[8:]
                if packet[9] == socket.IPPROTO_UDP
                else segment[(segment[12] >> 4) * 4 :]
            )

        carriers = (socket.IPPROTO_UDP, socket.IPPROTO_TCP)
        return [
            data for packet in self.packets() if packet[9] in carriers and (data := payload(packet))
        ]
