"""Five nodes, two servers and their clients.

    user ─ taky ─ BRIDGE* ─┐        ┌─ BASE ─ REMOTE*, which has BASE as its remote gateway
                           ├─ mesh ─┤
    user ─ taky ─ ANCHOR ──┘        └─ SCOUT*

Those with a star get killed. The other two have a phone each. All but ANCHOR serve a gateway.
"""

import os
import time

from .. import events, pki
from ..gateway_node import PORT, UNLIMITED
from ..mesh_peer import b64
from ..network import Host
from ..servers.taky import Taky
from .ledger import CANCELLED, CHAT, IN_FLIGHT, RAISED, Message, Said, judge
from .viewers import Client, Node, Reader

LISTENER = ("127.0.0.1", 8088)


class Team:
    def __init__(self, make, lan, picketd, folder):
        self.lan, self._said = lan, {}
        (folder / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")
        # To a plain server's bridge, any certificate makes a device onboarded.
        certificate, key, _ = pki.Authority.new("Soak CA").issue("member").files(folder)
        mesh = f"""[mesh]\npsk_file = "../mission.psk"
            [tak_listener]\ntcp = "{LISTENER[0]}:{LISTENER[1]}"
            [[server]]\nconnect = "127.0.0.1:8089:ssl"\nenabled = false
            cert_file = "{certificate}"\nkey_file = "{key}"\n"""

        def start_server(number):
            # Two at the same address would be one server to their bridges.
            server = make(Taky)
            server.address = f"{server.address.rpartition('.')[0]}.{number}"
            server.host.ip(f"address add {server.address}/24 dev eth0")
            return server.set_up(tls=False)

        def start(name, more, server=None, **options):
            lan.plug(host := make(Host))
            if server:
                server.wan.plug(host, "wan")
                more += f"""[[server]]\nconnect = "{server.connect}"
                    [bridge]\nto_upstream = {{ types = ["a-f"] }}"""
            node = Node(host, picketd, folder / name, UNLIMITED + more, **options)
            node.server = server
            if server:
                node.user = Client(server.host, (server.address, server.port), f"{name}-user")
            return node

        self.base = start("base", mesh, http=f"0.0.0.0:{PORT}")
        self.anchor = start("anchor", f"enabled = false\n{mesh}", start_server(101))
        self.bridge = start("bridge", mesh, start_server(102))
        self.scout = start("scout", mesh)
        (folder / "base.token").write_text(self.base.token)
        uplink = f"""[bridge]\n[[remote_gateway]]\n{UNLIMITED}token_file = "../base.token"
            url = "http://{self.base.host.addresses["eth0"]}:{PORT}" """
        self.remote = start("remote", uplink)

        self.steady, self.mortal = [self.base, self.anchor], [self.bridge, self.scout, self.remote]
        self.nodes, self.bridges = self.steady + self.mortal, [self.anchor, self.bridge]
        for node in self.steady:
            node.phone = Client(node.host, LISTENER, f"{node.callsign.lower()}-phone")
        self.base.reader = Reader(self.base)
        for node in self.mortal:
            node.reader = Reader(node, "b-")
        self.clients = [node.phone for node in self.steady] + [node.user for node in self.bridges]
        self.viewers = {each.callsign: each for each in self.nodes + self.clients}
        for node in (self.base, *self.mortal):
            self.viewers[f"{node.callsign.lower()}-stream"] = node.reader

        self.remote.wait_for_upstream()
        for bridge in self.bridges:
            # One for each other node of the mesh, and for each phone.
            bridge.wait_until(
                lambda bridge=bridge: bridge.upstreams()[0]["link"]["devices"] >= 5,
                "every device to have its own connection",
            )

    def chat(self, speaker, to=None):
        """To everyone, or to the operator of the node `to`."""
        text = f"said-{len(self._said)}"
        if to:
            event = events.direct_chat(speaker.callsign, to, text, text)
        else:
            event = events.all_chat(speaker.callsign, text, text)
        self._say(speaker, Message(CHAT, text), event, to)

    def call_for_help(self, speaker):
        name = f"caller-{len(self._said)}"
        self._say(speaker, Message(RAISED, name), events.alert(name, 46.5, 8))
        return name

    def cancel(self, speaker, name):
        self._say(speaker, Message(CANCELLED, name), events.cancel(name))

    def _say(self, speaker, message, event, to=None):
        audience = {to.callsign} if to else set(self.viewers)
        users = [bridge.user for bridge in self.bridges]
        if speaker in users:
            # One server's traffic is not for another.
            audience -= {user.callsign for user in users}
        self._said[message] = Said(time.time(), speaker.callsign, frozenset(audience))
        speaker.send(event)

    def reconnections(self, bridge):
        return [at for (at,) in bridge.logged(".*: connected to")]

    def said(self):
        said = dict(self._said)
        for bridge in self.bridges:
            back = self.reconnections(bridge)
            gaps = [
                (at - IN_FLIGHT, min((time for time in back if time > at), default=at))
                for at in bridge.user.breaks
            ]
            for message, how in self._said.items():
                if how.speaker == bridge.user.callsign:
                    unheard = any(start < how.time < end for start, end in gaps)
                    said[message] = how._replace(into_the_void=unheard)
        return said

    def views(self):
        return {name: viewer.view() for name, viewer in self.viewers.items()}

    def verdict(self):
        return judge(self.said(), self.views())
