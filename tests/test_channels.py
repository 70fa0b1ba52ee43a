"""Listing and switching a server's channels, against the mock TAK Server and OpenTAKServer."""

import contextlib
import itertools
import json
import time

import pytest

from support import events
from support.api import ApiError
from support.daemon import settings
from support.network import Host
from support.pytak_client import PytakClient, tls_options
from support.servers.opentakserver import OpenTakServer
from support.tak_server.router import CHANNELS_CHANGED
from support.waiting import eventually

NONE_ACTIVE = "No channel is active"


def listed(node, *words):
    return json.loads(node.do("channel", "list", "--json", *words))


def active(node):
    return {row["name"] for row in listed(node) if row["active"]}


def wait_for_channels(node):
    def is_listed():
        return node.upstreams() and all(each.get("channels") for each in node.upstreams())

    node.wait_until(is_listed, "the server's channels")


def places_that_warn(node):
    [upstream] = node.upstreams()
    places = {
        "notices": node.notices(),
        "server": upstream["warnings"],
        "link": node.link("upstreams")["problems"],
    }
    return {name for name, texts in places.items() if NONE_ACTIVE in str(texts)}


def wait_for_warning(node):
    everywhere = {"notices", "server", "link"}
    node.wait_until(lambda: places_that_warn(node) == everywhere, "the warning")


def wait_for_no_warning(node):
    node.wait_until(lambda: not places_that_warn(node), "the warning to go")


@pytest.fixture
def account(tak_server):
    return tak_server.add_account("bridge", ["Search", "Medical"], receive_only=["Weather & Ice"])


def test_after_enrolment_no_channel_is_active_and_picket_says_so(tak_server, bridged_team, account):
    searcher = tak_server.log_on("SEARCHER", ["Search"])
    bridge = bridged_team.start_bridge("enrolment")
    bridge.wait_for_notice(NONE_ACTIVE)
    wait_for_warning(bridge)
    assert bridge.connected_upstreams() and not bridge.entity(searcher.uid)

    [upstream] = bridge.upstreams()
    can_send = {"Search": True, "Medical": True, "Weather & Ice": False}
    assert sorted(listed(bridge), key=lambda row: row["name"]) == [
        {
            "server": upstream["name"],
            "name": name,
            "active": False,
            "canSend": can_send[name],
            "canReceive": True,
        }
        for name in sorted(can_send)
    ]
    assert all(name in bridge.do("channel", "list") for name in can_send)

    bridge.do("channel", "on", "Search")
    bridge.wait_for_entity(searcher.uid)
    searcher.hear(bridge.uid)
    wait_for_no_warning(bridge)
    bridge.do("channel", "off", "Search")
    wait_for_warning(bridge)


def test_each_switch_changes_one_channel_for_the_operator_and_the_bridged(
    tak_server, bridged_team, account
):
    searcher, medic = (tak_server.log_on(name.upper(), [name]) for name in ("Search", "Medical"))
    bridge = bridged_team.start_bridge("enrolment")
    phone = bridged_team.tether(bridge, "PHONE")
    wait_for_channels(bridge)
    for name in ("Search", "Medical", "Weather & Ice"):
        bridge.do("channel", "on", name)
    tak_server.wait_for_route("PHONE")
    assert account.active == set(account.rights)
    for user in (searcher, medic):
        bridged_team.flush(user, bridge, phone)
        bridged_team.flush(phone, user)

    [upstream] = bridge.upstreams()
    bridge.api.call("set_channel", upstream=upstream["key"], name="Search", active=False)
    assert active(bridge) == account.active_channels() == {"Medical", "Weather & Ice"}
    down, up = searcher.mark("down"), bridged_team.flush(phone, medic)
    bridged_team.flush(tak_server.log_on("LATER", ["Search"]), searcher)
    bridged_team.flush(medic, bridge, phone)
    assert not bridge.entity(down) and not searcher.heard(up)
    assert not phone.heard(cot_type=CHANNELS_CHANGED), "ATAK would clear its map"


@pytest.mark.parametrize("channels", [[], ["Weather & Ice"]], ids=["none", "receive_only"])
def test_chat_and_an_alert_wait_until_a_channel_can_send(
    tak_server, bridged_team, account, channels
):
    searcher = tak_server.log_on("SEARCHER", ["Search"])
    bridge = bridged_team.start_bridge("enrolment")
    tak_server.force_channels(account, *channels)
    bridge.wait_for_notice("receive only" if channels else NONE_ACTIVE)
    assert bridge.do("say", "anybody there").strip() == "queued"
    assert "NOT being sent" in bridge.do("alert", "raise")

    bridge.do("channel", "on", "Search")
    searcher.hear(cot_type="b-a-o-tbl")
    assert searcher.hear(cot_type="b-t-f").detail.findtext("remarks") == "anybody there"


def test_a_change_by_the_administrator_shows_at_once(tak_server, bridged_team, account):
    bridge = bridged_team.start_bridge("enrolment")
    wait_for_channels(bridge)
    tak_server.force_channels(account, "Medical")
    wait_for_no_warning(bridge)
    assert active(bridge) == {"Medical"}
    tak_server.force_channels(account)
    wait_for_warning(bridge)


def test_a_switch_that_fails_says_why_and_changes_nothing(tak_server, bridged_team, account):
    tak_server.channels_api.demands_a_channel = True
    bridge = bridged_team.start_bridge("enrolment")
    wait_for_channels(bridge)
    bridge.do("channel", "on", "Search")

    unknown = bridge.call("channel", "on", "Cooking")
    assert unknown.returncode == 1 and "Cooking" in unknown.stderr
    assert bridge.call("channel", "off", "Search").returncode == 1
    with pytest.raises(ApiError):
        key = bridge.upstreams()[0]["key"]
        bridge.api.call("set_channel", upstream=key, name="Search", active=False)
    assert active(bridge) == account.active_channels() == {"Search"}


def test_a_server_without_the_channels_port_still_carries_events(tak_server, bridged_team):
    tak_server.channels_api.close()
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    bridged_team.flush(user, bridge)
    bridge.wait_until(lambda: bridge.upstreams()[0].get("channelsProblem"), "the reason")
    assert bridge.upstreams()[0]["channels"] == [] and not places_that_warn(bridge)


def test_with_several_servers_a_switch_names_its_server(tak_server, bridged_team, account):
    bridge = bridged_team.start_bridge("enrolment")
    wait_for_channels(bridge)
    [first] = bridge.upstreams()
    bridge.do("server", "add", tak_server.plain_connect)
    bridge.wait_until(lambda: len(bridge.upstreams()) == 2, "the second server")

    unnamed = bridge.call("channel", "on", "Search")
    assert unnamed.returncode != 0 and "--server" in unnamed.stderr
    bridge.do("channel", "on", "Search", "--server", first["address"])
    assert account.active_channels() == {"Search"}
    assert listed(bridge, "--server", tak_server.plain_connect) == []


@pytest.fixture
def opentakserver():
    both = ["Search", "Medical"]
    accounts = {"operator": both, "witness": both, "searcher": ["Search"], "medic": ["Medical"]}
    with contextlib.closing(OpenTakServer(accounts)) as server:
        yield server.set_up()


def test_channels_switch_delivery_on_and_off_on_opentakserver(opentakserver, make, start_daemon):
    server, numbers = opentakserver, itertools.count()
    server.wan.plug(host := make(Host), "wan")
    node = start_daemon(host, settings(more='[bridge]\n[tak_listener]\ntcp = "127.0.0.1:8088"'))
    node.do("import", server.package_of("operator"), "--connect", server.connect)
    wait_for_channels(node)
    assert active(node) == {"Search", "Medical"}

    def mark(client):
        """It has no `contact`, which the server would take for the client's own name."""
        client.send(events.event(uid := f"marker-{next(numbers)}", "a-h-G", 46.5, 8.0))
        return uid

    def wait_for_route(sender, has_come):
        """Sends markers until one arrives, since a new connection joins its channels late."""
        sent = []
        eventually(lambda: sent.append(mark(sender)) or any(map(has_come, sent)), "a marker")

    def log_on(account):
        options = {"COT_URL": f"tls://{server.address}:{server.port}"}
        options |= tls_options(*server.files_of(account))
        return make(PytakClient, server.host, account.upper(), options)

    users = searcher, medic, witness = [log_on(name) for name in ("searcher", "medic", "witness")]
    # The server delivers nothing to a client that names itself at once.
    time.sleep(3)
    for user in users:
        wait_for_route(user.report(), node.entity)
    phone = make(PytakClient, host, "PHONE", {"COT_URL": "tcp://127.0.0.1:8088"})
    for user in users:
        wait_for_route(phone, user.heard)
    # Only its proxy connection reports a phone's `takv`.
    witness.hear(phone.report().uid, where=lambda report: report.detail.findall("takv"))

    def assert_only_one_crosses(heard, unheard):
        """The server routes one event at a time, and the witness is in both channels."""
        down, up = mark(unheard), mark(phone)
        for uid in (down, up):
            witness.hear(uid)
        heard.hear(up)
        phone.hear(mark(heard))
        unheard.hear(mark(witness))
        assert not node.entity(down) and not phone.heard(down) and not unheard.heard(up)

    node.do("channel", "off", "Search")
    assert_only_one_crosses(medic, searcher)
    # The server's own list calls every channel active, whatever was chosen.
    assert active(node) == {"Medical"}

    node.do("channel", "off", "Medical")
    assert active(node) == set()
    wait_for_warning(node)

    node.do("channel", "on", "Search")
    wait_for_no_warning(node)
    assert_only_one_crosses(searcher, medic)
