"""A mesh whose nodes may also share a LAN and a server, and each way to send one of them events."""

import re
import socket
import uuid

from . import events
from .network import Host, Switch
from .partitioned_mesh import Mesh
from .restartable_server import RestartableServer
from .waiting import eventually

LISTENER_PORT, DIRECT_PORT = 8088, 4242

# Nobody authenticates the sender of what comes by these ways.
OPEN_WAYS = ("lan", "udp", "listener")


class Field(Mesh):
    """`outsider` is a host on the LAN. `server` relays nothing, so a test decides what it says."""

    def __init__(self, make, picketd, folder, clock=None):
        super().__init__(make, picketd, folder, clock)
        self._shared = {**self._variables, "PICKET_TAK_LISTENER__TCP": f"0.0.0.0:{LISTENER_PORT}"}
        self.server = make(RestartableServer)
        self.lan, self.outsider = make(Switch, "203.0.113"), make(Host)
        self.lan.plug(self.outsider)

    def start(self, name, *, lan=False, server=None, opt_in=()):
        """`opt_in` names the settings of `[bridge]` that are to be true."""
        choices = {f"PICKET_BRIDGE__{choice.upper()}": "true" for choice in opt_in}
        self._variables = self._shared | choices
        node = super().start(name, '[lan]\ninterfaces = ["lan0"]' * lan, server)
        if lan:
            self.lan.plug(node.host, "lan0")
            self.wait_for_lan(node)
        if server:
            node.wait_for_upstream()
        return node

    def meet(self, one, other):
        """As `join`, but it also waits until each has the other on its map."""
        self.join(one, other)
        one.wait_for_entity(other.uid)
        other.wait_for_entity(one.uid)

    def switch_off(self, node, *neighbours):
        """Stops a node and takes it out of range, which is much quicker than `part` alone."""
        node.stop()
        for neighbour in neighbours:
            self._set_range("delete", node, neighbour)
            neighbour.wait_for_no_link(node)

    def wait_for_no_route(self, watcher, node):
        def is_lost():
            return not any(
                each["isReached"] for each in watcher.api.call("devices") if each["uid"] == node.uid
            )

        watcher.wait_until(is_lost, f"{node.callsign} to be out of reach")

    def leave_mesh(self, node, *neighbours):
        """The node keeps its other links."""
        self.switch_off(node, *neighbours)
        node.start()

    def wait_for_lan(self, node):
        def is_up():
            return any(each["endpoint"] for each in node.status()["lan"]["interfaces"])

        node.wait_until(is_up, "the LAN link")

    def send(self, way, node, *messages):
        """Sends by one way, and waits until the node has a marker that followed the messages.

        The ways are the open ones, `direct` for the LAN's TCP port, `token` and `server`. It gives
        the marker's uid.
        """
        name = f"sentinel-{uuid.uuid4().hex}"
        messages = (*messages, events.marker(name, "a-u-G", 1, 1))
        getattr(self, f"_send_by_{way}")(node, messages, f"{name}-uid")
        node.wait_for_entity(f"{name}-uid")
        return f"{name}-uid"

    def _send_by_lan(self, node, messages, _):
        self.wait_for_lan(node)
        self.outsider.multicast(*messages)

    def _send_by_direct(self, node, messages, _):
        self.wait_for_lan(node)
        self.outsider.send_direct((node.host.addresses["lan0"], DIRECT_PORT), "".join(messages))

    def _send_by_udp(self, node, messages, _):
        node.send_udp(*messages)

    def _send_by_token(self, node, messages, _):
        for message in messages:
            assert node.ask("/v1/tak/inject", message).status == 200

    def _send_by_listener(self, node, messages, last):
        with self.outsider.socket(socket.SOCK_STREAM) as client:
            client.connect((node.host.addresses["lan0"], LISTENER_PORT))
            client.sendall("".join(messages).encode())
            node.wait_for_entity(last)

    def _send_by_server(self, node, messages, last):
        used = []

        # After a restart or a leap of the clock, the latest connection may be about to be replaced.
        def deliver():
            if (session := self.server.session_of(node)) not in used:
                used.append(session)
                session.send("".join(messages))
            return node.entity(last)

        node.wait_until(deliver, "the server's events")

    def recorded(self, cot_type, where=lambda message: True):
        """The XML of the latest such event that the server was sent. It waits for one."""
        found = eventually(
            lambda: list(filter(where, self.server.heard(cot_type))), f"a recorded {cot_type}"
        )
        return re.sub(r"<\?xml.*?\?>", "", found[-1].data.decode()).strip()
