"""A node that listens on `[::]`, and a caller that has only IPv4."""

import socket

from . import events
from .daemon import HOME, settings

DUAL_STACK = """
[mesh]
listen = "[::]:4700"
mdns = false
[tak_listener]
tcp = "[::]:8087"
[gateway]
http = "[::]:8480"
udp = "[::]:4243"
"""


def check_ipv4_is_taken(node, caller, start_daemon):
    """`node` has the settings above. `caller` is another host on its network."""
    address = node.host.addresses["eth0"]
    with caller.socket(socket.SOCK_STREAM) as phone:
        phone.connect((address, 8087))
        phone.sendall(events.device("BY-TCP", *HOME).encode())
        node.wait_for_entity("BY-TCP-uid")
    with caller.socket() as sensor:
        sensor.sendto(events.device("BY-UDP", *HOME).encode(), (address, 4243))
        node.wait_for_entity("BY-UDP-uid")
    with caller.socket(socket.SOCK_STREAM) as client:
        client.connect((address, 8480))
        client.sendall(b"GET /v1/tak/events HTTP/1.1\r\nHost: picket\r\n\r\n")
        assert client.recv(100).startswith(b"HTTP/1.1 401 ")
    mesh = f'[mesh]\nmdns = false\npeers = ["{address}:4700"]'
    start_daemon(caller, settings("CALLER", more=mesh), "caller").wait_for_link(node)
