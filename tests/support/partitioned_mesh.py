"""Real nodes with one mission key, where the test decides which of them are in range."""

import os
import re
import time
import uuid
from collections import Counter

from . import events, stored
from .disk import MountingHost
from .gateway_node import UNLIMITED, GatewayNode
from .mesh_peer import b64
from .network import Switch
from .pytak_client import PytakClient
from .waiting import TIMEOUT, eventually
from .wire import parse_xml

MESH_PORT = 4700
LISTENER = "127.0.0.1:8088"

# Events a second. A server's burst must wait at the bridge, yet 3,000 messages stay within what the
# mesh takes from one origin. Beyond that they are asked for again, which is slower.
TO_MESH_RATE = 125

# How long a result must hold, so that a second copy or a late reversal would have come.
SETTLE_SECONDS = 2

_FILTER = """table bridge range {
    set pairs { type ifname . ifname; }
    chain forward {
        type filter hook forward priority 0; policy drop;
        ether type arp accept
        iifname . oifname @pairs accept
    }
}"""


def settles_on(read, expected, seconds=TIMEOUT):
    """Waits for `read()` to give `expected`, and checks that it still does a little later."""
    deadline = time.monotonic() + seconds
    while read() != expected and time.monotonic() < deadline:
        time.sleep(0.25)
    time.sleep(SETTLE_SECONDS)
    found = read()
    assert found == expected, f"\nfound:    {found}\nexpected: {expected}"


def count_chat(messages):
    """How often each text is among `messages`."""
    return Counter(found.detail.findtext("remarks") for found in messages if found.type == "b-t-f")


class Mesh:
    """Each node starts out of range of all the others. `clock` is a `FakeClock` for them all."""

    def __init__(self, make, picketd, folder, clock=None):
        self._make, self._picketd, self._folder = make, picketd, folder
        self._variables = clock.variables if clock else {}
        self._switch, self._hosts = make(Switch), []
        self._nft(_FILTER)
        self.rotate_key()

    def rotate_key(self, *nodes):
        """Makes a new mission key, and restarts `nodes` with it."""
        (self._folder / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")
        for node in nodes:
            node.stop()
            node.start()

    def start(self, name, more="", server=None, released=None):
        """A node with a gateway and a listener. One that is given a `server` bridges to it.

        `released` is the path of the released program, for a node that is to run that.
        """
        # It dials those that started before it, so each pair has one link.
        peers = ", ".join(f'"{host.addresses["eth0"]}:{MESH_PORT}"' for host in self._hosts)
        self._hosts.append(host := self._make(MountingHost))
        self._switch.plug(host)
        # A program that is killed leaves libfaketime's semaphore there.
        host.add_small_disk("/dev/shm")
        text = f"""{UNLIMITED}[tak_listener]\ntcp = "{LISTENER}"
            [mesh]\nlisten = "0.0.0.0:{MESH_PORT}"\npsk_file = "../mission.psk"
            mdns = false\npeers = [{peers}]\n{more}\n"""
        if server:
            server.wan.plug(host, "wan")
            text += f"""[[server]]\nconnect = "{server.connect}"
                [bridge]\nto_upstream = {{ rate = 1000 }}
                to_mesh = {{ rate = {TO_MESH_RATE} }}\n"""
        folder, variables = self._folder / name, self._variables
        kind, binary = (ReleasedNode, released) if released else (Node, self._picketd)
        return kind(host, binary, folder, text, variables=variables)

    def phone(self, node, callsign=None):
        """A phone on the node's listener, which has said who it is."""
        phone = self._make(Phone, node.host, callsign or f"{node.callsign}-PHONE").report()
        node.wait_for_entity(phone.uid)
        return phone

    def join(self, one, other):
        """Brings two nodes into range, and waits for their link."""
        self._set_range("add", one, other)
        eventually(
            lambda: one.is_linked(other) and other.is_linked(one),
            f"{one.callsign} to link with {other.callsign}",
        )

    def part(self, one, other):
        """Takes two nodes out of range, and waits until both have given up their link."""
        self._set_range("delete", one, other)
        eventually(
            lambda: not (one.is_linked(other) or other.is_linked(one)),
            f"{one.callsign} to lose {other.callsign}",
        )

    def _set_range(self, verb, *nodes):
        one, other = (self._switch.port_of(node.host) for node in nodes)
        self._nft(f"{verb} element bridge range pairs {{ {one} . {other}, {other} . {one} }}")

    def _nft(self, text):
        done = self._switch.run("nft", "-f", "-", input=text, text=True)
        assert done.returncode == 0, done.stderr


class Node(GatewayNode):
    """An Active `picketd`, and what it shows."""

    def __init__(self, host, binary, folder, more, **options):
        self.callsign, self.data = folder.name.upper(), folder / "data"
        super().__init__(host, binary, folder, more, mode="active", **options)

    def stop(self):
        self.process.terminate()
        assert self.process.wait(TIMEOUT) == 0, self.log[-4000:]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def chat(self):
        """How often each text is in its history."""
        return Counter(self.chat_texts())

    def alerts(self):
        """The state of each alert, by its caller. Only the disk has those that have ended."""
        ended = {name: state for name, state in self._stored_alerts().items() if state == "ended"}
        return ended | {
            name: "acknowledged" if alert["acknowledged"] else "sounding"
            for name, alert in self.active_alerts().items()
        }

    def _stored_alerts(self):
        states = stored.alerts(self.data).items()
        return {uid.removesuffix("-uid-9-1-1"): state for uid, state in states}

    def markers(self):
        """The latitude of each marker that it keeps on disk, by its name."""
        return {
            uid.removesuffix("-uid"): float(parse_xml(xml.encode()).find("point").get("lat"))
            for uid, xml in stored.rows(self.data, "SELECT uid, xml FROM archive")
        }

    def wait_until_stored(self, text):
        """Once this message is on disk, so is what came before it by the same way."""
        self.wait_until(lambda: text in stored.chat(self.data), f"{text!r} to be stored")

    def catch_up_with(self, phone):
        """Waits until it has all that the phone has sent, even what it only passes on.

        A marker waits behind all else. This one is not kept, so `markers` does not list it.
        """
        self.wait_for_entity(phone.mark(uuid.uuid4().hex))

    def wait_for_arrival(self, uid):
        """For an event that it only passes on, where no marker can follow by the same way."""
        self.wait_for_log(f'accepted uid="{re.escape(uid)}"')


class ReleasedNode(Node):
    """The released `picketd` has no API, so its log, its gateway and its database are read."""

    def _read_uid(self):
        return self.logged_uid()

    def upgrade(self, binary):
        """Starts this version's program on the same settings and data, and gives that node."""
        node = Node.__new__(Node)
        vars(node).update(vars(self), _binary=binary)
        node.start()
        return node

    def is_linked(self, other):
        address = re.escape(other.host.addresses["eth0"])
        changes = re.findall(rf"mesh: (linked with|link to) (?:\S+ at )?{address}:", self.log)
        return changes[-1:] == ["linked with"]

    def wait_for_entity(self, uid):
        self.wait_for_arrival(uid)

    def latitude(self, uid):
        return next((event["lat"] for event in self.events() if event["uid"] == uid), None)

    def chat_texts(self):
        return stored.chat(self.data)

    def alerts(self):
        return self._stored_alerts()


class Phone(PytakClient):
    def __init__(self, host, callsign):
        super().__init__(host, callsign, {"COT_URL": f"tcp://{LISTENER}"})

    def tell(self, to, message_id, text):
        """Sends a direct message whose text is not in its uid, and gives that uid."""
        self.send(events.direct_chat(self.callsign, to, message_id, text))
        return f"GeoChat.{self.uid}.{to.uid}.{message_id}"

    def place(self, name, lat):
        """Makes or moves a marker that is to be kept."""
        self.send(events.marker(name, "a-h-G", lat, 8, "<archive/>"))

    def delete(self, name):
        self.send(events.delete(f"{name}-uid"))

    def received_chat(self):
        return count_chat(self.heard())
