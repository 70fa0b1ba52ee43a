"""Faults of a network, made with nftables. Each lasts as long as its `with` block."""

import contextlib
import itertools

_numbers = itertools.count()


@contextlib.contextmanager
def _rules(host, family, hook, *rules):
    def nft(text):
        done = host.run("nft", "-f", "-", input=text, text=True)
        assert done.returncode == 0, done.stderr

    table, lines = f"{family} fault{next(_numbers)}", "\n".join(rules)
    nft(f"table {table} {{\nchain fault {{\ntype filter hook {hook} priority 0\n{lines}\n}}\n}}")
    yield
    nft(f"delete table {table}")


def partition(switch, hosts):
    """Nothing passes between these hosts and the others, and nobody is told."""
    side = "{ " + ", ".join(switch.port_of(host) for host in hosts) + " }"
    ways = (f"iifname {side} oifname != {side} drop", f"oifname {side} iifname != {side} drop")
    return _rules(switch, "bridge", "forward", *ways)


def loss(switch, percent):
    return _rules(switch, "bridge", "forward", f"numgen random mod 100 < {percent} drop")


def outage(server):
    """Resets connections from beyond the server's own host, and leaves no route for new ones."""
    return _rules(
        server.host,
        "ip",
        "input",
        "iifname eth0 tcp flags & syn != 0 reject with icmp type host-unreachable",
        "iifname eth0 meta l4proto tcp reject with tcp reset",
    )
