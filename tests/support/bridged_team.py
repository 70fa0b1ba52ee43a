"""A mesh of `picketd` and their phones, beside the mock TAK Server."""

import itertools
import os

from . import events
from .daemon import HOME, settings
from .mesh_peer import b64
from .network import Host
from .pytak_client import PytakClient

LISTENER_PORT, MESH_PORT = 8088, 4700


class BridgedTeam:
    """Call `start_bridge` first. Each node gains a `callsign`, so that chat can be sent to it."""

    def __init__(self, server, folder, make, new_host, start_daemon, start_gateway):
        self._server, self._folder, self._make, self._new_host = server, folder, make, new_host
        self._start_daemon, self._start_gateway = start_daemon, start_gateway
        self._numbers, self.bridge = itertools.count(), None
        (folder / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")

    def _links(self):
        peers = [f"{self.bridge.host.addresses['eth0']}:{MESH_PORT}"] if self.bridge else []
        return (
            f'[mesh]\nlisten = "0.0.0.0:{MESH_PORT}"\npeers = {peers}\n'
            f'psk_file = "../mission.psk"\n[tak_listener]\ntcp = "0.0.0.0:{LISTENER_PORT}"\n'
        )

    def _server_entry(self, identity, enabled):
        files = 'cert_file = "{}"\nkey_file = "{}"\nca_file = "{}"\n'
        return (
            f'[[server]]\nconnect = "{self._server.connect}"\nenabled = {str(enabled).lower()}\n'
            + files.format(*identity.files(self._folder))
        )

    def start_bridge(self, way="certificate"):
        """Starts BRIDGE, which also runs a gateway, under the account `bridge`.

        Its `way` to the server is `certificate`, `enrolment` or `plain`.
        """
        entries = {
            "certificate": self._server_entry(self._server.authority.issue("bridge"), True),
            "plain": f'[[server]]\nconnect = "{self._server.plain_connect}"\n',
            "enrolment": "",
        }
        self._server.wan.plug(host := self._new_host(), "wan")
        text = f"{self._links()}[bridge]\n{entries[way]}"
        self.bridge = self._start_gateway(host, text, "bridge", mode="active")
        self.bridge.callsign = "BRIDGE"
        if way == "enrolment":
            self._server.enrol(self.bridge, "bridge")
        self._server.wait_for_route("BRIDGE")
        return self.bridge

    def start_node(self, callsign, identity=None):
        """A node that has no route to the server. Without an `identity` it is a guest."""
        entry = self._server_entry(identity, False) if identity else ""
        text = settings(callsign, more=self._links() + entry)
        node = self._start_daemon(self._new_host(), text, callsign)
        node.callsign = callsign
        self.bridge.wait_for_link(node)
        return node

    def start_member(self, callsign="MEMBER"):
        """A node that is onboarded. The server can reach it through the bridge."""
        member = self.start_node(callsign, self._server.authority.issue(callsign))
        self._server.wait_for_route(callsign)
        return member

    def start_remote(self, callsign="REMOTE"):
        """A node that has a connection of its own to the server, and no mesh."""
        self._server.wan.plug(host := self._make(Host), "wan")
        entry = self._server_entry(self._server.authority.issue(callsign), True)
        node = self._start_daemon(host, settings(callsign, more=entry), callsign)
        node.callsign = callsign
        self._server.wait_for_route(callsign)
        return node

    def tether(self, node, callsign, vouched=True, uid=None):
        """A phone on a node's listener. One that is not vouched for is not bridged."""
        host, address = node.host, "127.0.0.1"
        if not vouched:
            host, address = self._new_host(), node.host.addresses["eth0"]
        options = {"COT_URL": f"tcp://{address}:{LISTENER_PORT}"}
        phone = self._make(PytakClient, host, callsign, options)
        phone.uid = uid or phone.uid
        phone.send(events.device(callsign, *HOME, uid=phone.uid))
        node.wait_for_entity(phone.uid)
        return phone

    def flush(self, sender, *receivers):
        """Waits for a new marker to cross, and so for all that `sender` had sent that way.

        A marker waits behind every other kind of event. Receivers are nodes, phones or users.
        """
        uid = sender.mark(f"sentinel-{next(self._numbers)}")
        for receiver in receivers:
            if isinstance(receiver, PytakClient):
                receiver.hear(uid)
            else:
                receiver.wait_for_entity(uid)
        return uid
