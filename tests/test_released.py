"""This `picketd` beside the released one: on one mesh, and on the data folder that it wrote.

`PICKET_RELEASED` is the path of the released program.
"""

import itertools
import os
from collections import Counter
from pathlib import Path

import pytest

from support import events, stored
from support.gateway_node import uids
from support.partitioned_mesh import Mesh, count_chat, settles_on
from support.restartable_server import RestartableServer
from support.waiting import eventually

DELIVERED, READ = "b-t-f-d", "b-t-f-r"

CHAINS = ["released-new", "new-released-new", "released-new-released"]


@pytest.fixture(scope="module")
def released():
    path = os.environ.get("PICKET_RELEASED", "")
    if not os.path.isfile(path):
        verdict = pytest.fail if os.environ.get("CI") else pytest.skip
        verdict(f"NOT TESTED: PICKET_RELEASED does not name the released picketd ({path!r})")
    return Path(path)


@pytest.fixture
def mesh(make, programs, tmp_path):
    return Mesh(make, programs / "picketd", tmp_path)


@pytest.fixture(params=CHAINS)
def chain(request, mesh, released):
    """Nodes in a row. Each is linked with the next, except that the last has yet to join."""
    nodes = [
        mesh.start(f"{version}-{index}", released=released if version == "released" else None)
        for index, version in enumerate(request.param.split("-"))
    ]
    for pair in itertools.pairwise(nodes[:-1]):
        mesh.join(*pair)
    return nodes


class End:
    """A node at one end of a chain, and its phone. `expected` is what it should show by now."""

    def __init__(self, mesh, node):
        self.node, self.phone = node, mesh.phone(node)
        self.expected = {name: {} for name in ("history", "phone", "receipts", "alerts", "markers")}

    def shown(self, other):
        receipts = (found for found in self.phone.heard() if found.type in (DELIVERED, READ))
        return {
            "history": dict(self.node.chat()),
            "phone": dict(self.phone.received_chat()),
            "receipts": dict(Counter((found.uid, found.type) for found in receipts)),
            "alerts": self.node.alerts(),
            "markers": self.node.markers(),
            "sees laptop": self.node.latitude(other.node.uid) is not None,
            "sees phone at": self.node.latitude(other.phone.uid),
        }

    def broadcast(self, other, word, lat):
        """Sends one of each thing that is for everyone."""
        name = f"{self.node.callsign}-{word}"
        self.phone.report(lat)
        self.phone.send(events.alert(name, lat, 8))
        self.phone.place(name, lat)
        self.phone.chat_to_all(name)
        self.node.wait_until_stored(name)
        other.expected |= {"sees laptop": True, "sees phone at": lat}
        other.expected["phone"][name] = 1
        for end in (self, other):
            end.expected["history"][name] = 1
            end.expected["alerts"][name] = "sounding"
            end.expected["markers"][name] = lat

    def withdraw(self, other, word):
        """Cancels the alert of its own `broadcast`, and deletes the marker of the other's."""
        alert, marker = (f"{end.node.callsign}-{word}" for end in (self, other))
        self.phone.send(events.cancel(alert))
        self.phone.delete(marker)
        self.node.catch_up_with(self.phone)
        for end in (self, other):
            end.expected["alerts"][alert] = "ended"
            del end.expected["markers"][marker]

    def write_to(self, other):
        """Sends a direct message to the other laptop, which answers by itself, and to its phone."""
        to_laptop, to_phone = (f"to-{each.callsign}" for each in (other.node, other.phone))
        self.phone.chat(other.node, to_laptop)
        self.phone.chat(other.phone, to_phone)
        self.node.catch_up_with(self.phone)
        other.expected["history"][to_laptop] = other.expected["phone"][to_phone] = 1
        self.expected["receipts"][to_laptop, DELIVERED] = 1

    def send_receipt(self, other, message_id, cot_type):
        self.phone.send(events.receipt(self.phone.callsign, other.phone, message_id, cot_type))
        self.node.catch_up_with(self.phone)
        other.expected["receipts"][message_id, cot_type] = 1


def both_ways(mesh, chain):
    return list(itertools.permutations([End(mesh, chain[0]), End(mesh, chain[-1])]))


def check(ways):
    settles_on(
        lambda: {end.node.callsign: end.shown(other) for end, other in ways},
        {end.node.callsign: end.expected for end, _ in ways},
    )


def check_the_whole_chain(chain, ways):
    """Each node sounded each alarm once, and one in the middle shows all but the direct chat."""
    expected = ways[0][0].expected
    for_all = {text: 1 for text in expected["history"] if not text.startswith("to-")}
    for node in chain[1:-1]:
        settles_on(
            lambda node=node: (node.chat(), node.alerts(), node.markers()),
            (for_all, expected["alerts"], expected["markers"]),
        )
    for node in chain:
        assert sorted(node.alarms()) == sorted(expected["alerts"]), node.callsign


def test_everything_crosses_a_mixed_mesh_live(mesh, chain):
    mesh.join(*chain[-2:])
    ways = both_ways(mesh, chain)
    for end, other in ways:
        end.broadcast(other, "first", 1)
    check(ways)

    for end, other in ways:
        end.withdraw(other, "first")
        end.broadcast(other, "second", 2)
        end.write_to(other)
    for end, other in ways:
        message_id = f"to-{end.phone.callsign}"
        end.phone.hear(f"GeoChat.{other.phone.uid}.{end.phone.uid}.{message_id}")
        end.send_receipt(other, message_id, DELIVERED)
        end.send_receipt(other, message_id, READ)
    check(ways)
    check_the_whole_chain(chain, ways)


def test_everything_crosses_a_mixed_mesh_by_catching_up(mesh, chain):
    ways = both_ways(mesh, chain)
    for end, other in ways:
        end.broadcast(other, "first", 1)
    mesh.join(*chain[-2:])
    check(ways)

    # The release sends a direct message or a receipt only to somebody whom it has heard.
    mesh.part(*chain[-2:])
    for end, other in ways:
        end.withdraw(other, "first")
        end.write_to(other)
        end.send_receipt(other, f"earlier-from-{other.phone.callsign}", READ)
        end.broadcast(other, "second", 2)
    mesh.join(*chain[-2:])
    check(ways)
    check_the_whole_chain(chain, ways)


def test_the_releases_data_opens_whole_and_what_waited_is_delivered_once(
    make, mesh, programs, released
):
    server = make(RestartableServer)
    node = mesh.start("node", server=server, released=released)
    phone, waited = mesh.phone(node), [f"waited-{index}" for index in range(20)]

    def at_server():
        return count_chat(server.heard("b-t-f")), [alert.uid for alert in server.heard("b-a-o-tbl")]

    def query_for(table):
        columns = stored.rows(node.data, f"SELECT name FROM pragma_table_info('{table}')")
        return f"SELECT {', '.join(name for (name,) in columns)} FROM {table} ORDER BY 1"

    def contents():
        return node.uid, [stored.rows(node.data, query) for query in queries]

    server.session_of(node)
    phone.chat_to_all("acknowledged")
    settles_on(at_server, ({"acknowledged": 1}, []))
    server.stop()
    node.wait_for_log("refuses the connection")
    phone.send(events.alert("over", 46.5, 8))
    node.wait_until(lambda: node.alarms() == ["over"], "the alarm")
    phone.send(events.cancel("over"))
    alert = phone.raise_alert()
    phone.place("camp", 1)
    phone.place("ford", 2)
    phone.chat(node, "to-the-operator")
    for text in waited:
        phone.chat_to_all(text)
    node.wait_until_stored(waited[-1])
    node.stop()
    # The release's own columns, since a migration may add more.
    queries = [query_for(table) for table in ("message", "alert", "archive")]
    written = contents()
    assert list(map(len, written[1])) == [len(waited) + 2, 2, 2]

    server.start()
    node = node.upgrade(programs / "picketd")
    chat = dict.fromkeys(["acknowledged", *waited], 1)
    settles_on(at_server, (chat, [alert]))
    assert contents() == written
    assert [node.latitude(uid) for uid in ("camp-uid", "ford-uid")] == [1, 2]
    assert node.active_alerts()[phone.callsign]["position"]["lat"] == 46.5
    assert alert in uids(node.events())
    assert not list(node.data.glob("damaged-*"))

    # The mesh had no other node until now, so the chat and the alert waited for it too.
    mesh.join(node, mate := mesh.start("mate"))
    settles_on(lambda: (mate.chat(), mate.alarms()), (chat, [phone.callsign]))

    # The migration is not repeated.
    node.restart()
    mesh.phone(node, "LATER").chat_to_all("after-a-restart")
    eventually(lambda: "after-a-restart" in at_server()[0], "the server to get a new message")
    settles_on(at_server, (chat | {"after-a-restart": 1}, [alert]))
