"""Private networks of pretend laptops. Nothing here touches the computer's own interfaces."""

import contextlib
import ctypes
import os
import signal
import socket
import subprocess

SA_GROUP = ("239.2.3.1", 6969)
CHAT_GROUP = ("224.10.10.1", 17012)

_CLONE_NEWNET = 0x40000000
_IP_MULTICAST_ALL = 49
_libc = ctypes.CDLL(None, use_errno=True)


def _join(namespace):
    if _libc.setns(namespace.fileno(), _CLONE_NEWNET) != 0:
        raise OSError(ctypes.get_errno(), "cannot enter a network namespace")


class Host:
    """A network namespace with only loopback and no routes, and the programs running in it."""

    def __init__(self):
        self._holder = subprocess.Popen(
            ["unshare", "--net", "sh", "-c", "echo; exec cat"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._holder.stdout.readline(), "no network namespace; run `cargo xtask test`"
        self.pid = self._holder.pid
        self.addresses = {}
        self._processes = []
        self.ip("link set lo up")

    @contextlib.contextmanager
    def inside(self):
        """Sockets and processes made in this block belong to the host."""
        with open("/proc/thread-self/ns/net") as outside, open(f"/proc/{self.pid}/ns/net") as own:
            _join(own)
            try:
                yield
            finally:
                _join(outside)

    def run(self, *command, timeout=120, **options):
        with self.inside():
            return subprocess.run(command, capture_output=True, timeout=timeout, **options)

    def spawn(self, *command, **options):
        with self.inside():
            process = subprocess.Popen(command, start_new_session=True, **options)
        self._processes.append(process)
        return process

    def view(self, path):
        """A path by which the test reaches what the host has at `path`."""
        return path

    def ip(self, arguments):
        done = self.run("ip", *arguments.split(), text=True)
        assert done.returncode == 0, f"ip {arguments}: {done.stderr}"

    def socket(self, kind=socket.SOCK_DGRAM, family=socket.AF_INET, protocol=0):
        with self.inside():
            made = socket.socket(family, kind, protocol)
        made.settimeout(10)
        return made

    def join_group(self, group, interface="eth0"):
        """A socket that hears one multicast group on one interface."""
        member = self.socket()
        member.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        member.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, 0)
        member.bind(group)
        request = socket.inet_aton(group[0]) + socket.inet_aton(self.addresses[interface])
        member.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)
        return member

    def multicast(self, *datagrams, group=SA_GROUP, interface="eth0"):
        with self.socket() as sender:
            own = socket.inet_aton(self.addresses[interface])
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, own)
            for datagram in datagrams:
                sender.sendto(datagram.encode() if isinstance(datagram, str) else datagram, group)

    def listen(self, port=4242):
        listener = self.socket(socket.SOCK_STREAM)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("", port))
        listener.listen()
        return listener

    def send_direct(self, address, message):
        with self.socket(socket.SOCK_STREAM) as connection:
            connection.connect(address)
            connection.sendall(message.encode() if isinstance(message, str) else message)

    def close(self):
        for process in reversed(self._processes):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        self._holder.communicate()


class Switch(Host):
    """One Ethernet segment, numbered from a range that is reserved for documentation."""

    def __init__(self, prefix="192.0.2"):
        super().__init__()
        self._prefix = prefix
        self._ports = []
        self.ip("link add switch up type bridge mcast_snooping 0")

    def port_of(self, host):
        """The switch's end of the host's latest cable."""
        return f"port{len(self._ports) - self._ports[::-1].index(host)}"

    def plug(self, host, interface="eth0"):
        """Gives `host` an interface on this segment, and returns its address."""
        self._ports.append(host)
        port, address = self.port_of(host), f"{self._prefix}.{len(self._ports)}"
        self.ip(f"link add {port} type veth peer name {interface} netns {host.pid}")
        self.ip(f"link set {port} master switch up")
        host.ip(f"address add {address}/24 dev {interface}")
        host.ip(f"link set {interface} up")
        host.addresses[interface] = address
        return address
