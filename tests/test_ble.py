"""The mesh over real BlueZ, with simulated radios. `support/lab/scenes.py` has what is played."""

import contextlib
import itertools
import os
import re
import struct
import subprocess
import zlib
from pathlib import Path

import pytest

from support import ble_link as ble
from support import mesh_peer as mesh
from support.daemon import settings
from support.lab import scenes
from support.lab.bench import KEY
from support.lab.trace import Trace

pytestmark = pytest.mark.heavy

TESTS = Path(__file__).parent
LAB = TESTS / "tools" / "ble-lab"

# A boot is costly, so there are two. The scenes of one act share the guest; the busiest is last.
USUAL = [
    [
        scenes.low_power_is_found_another_key_is_refused_and_no_link_is_left_behind,
        scenes.a_bridge_goes_to_full_power_joins_bluetooth_to_quic_and_outlasts_its_adapter,
        scenes.a_chain_of_three_carries_everything_and_heals,
        scenes.one_that_cannot_advertise_joins_falls_back_from_quic_and_puts_alerts_first,
    ],
]
NARROW = [
    [scenes.the_smallest_mtu_carries_everything],
    [scenes.a_missing_or_forbidden_adapter_is_named_and_taken_up_when_it_comes],
]


@pytest.fixture(scope="module")
def boot(programs, tmp_path_factory):
    """Plays acts in the lab, and gives the folder with their verdicts, logs and trace."""
    ready = subprocess.run([LAB, "--ready"], capture_output=True, text=True)
    if ready.returncode:
        verdict = pytest.fail if os.environ.get("CI") else pytest.skip
        verdict(f"NOT TESTED: {ready.stderr.strip()}")

    def boot(acts, adapters, *options):
        out = tmp_path_factory.mktemp("lab")
        names = [",".join(scene.__name__ for scene in act) for act in acts]
        play = ["/usr/bin/python3", "-BS", "-m", scenes.__name__, programs / "picketd"]
        lab = [LAB, "--adapters", str(adapters), "--timeout", "900", "--out", out, *options]
        with (out / "output").open("w") as output:
            command = [*lab, "--", *play, str(adapters), *names]
            subprocess.run(command, cwd=TESTS, stdout=output, stderr=output)
        return out

    return boot


@pytest.fixture(scope="module")
def usual(boot):
    return boot(USUAL, 10)


@pytest.fixture(scope="module")
def narrow(boot):
    return boot(NARROW, 2, "--mtu", "23")


def each_scene(acts):
    return pytest.mark.parametrize("scene", [scene.__name__ for act in acts for scene in act])


def check(folder):
    verdict = folder / "verdict"
    assert verdict.exists(), (
        f"it was not played to its end:\n{(folder.parent / 'output').read_text()}"
    )
    if verdict.read_text() != "passed":
        logs = (
            "\n".join([log.parent.name, *re.findall(".* mesh: .*", log.read_text())[-20:]])
            for log in folder.glob("*/log")
        )
        pytest.fail("\n".join([*logs, verdict.read_text()]), pytrace=False)


@each_scene(USUAL)
def test_in_the_usual_lab(usual, scene):
    check(usual / scene)


@each_scene(NARROW)
def test_at_an_mtu_of_23(narrow, scene):
    check(narrow / scene)


def links(trace):
    """What was written and what notified on each link."""
    for written, notified in trace.chunks().values():
        for name in {chunk[:2] for chunk in written}:
            yield [[chunk for chunk in end if chunk[:2] == name] for end in (written, notified)]


def readable(data):
    """`data`, and all that inflates from any place in it, with the dictionary or without."""
    yield data
    for start in range(len(data)):
        with contextlib.suppress(zlib.error):
            yield ble.inflate(data[start:])


def found(secrets, messages):
    seen = b"\n".join(form for message in messages for form in readable(message))
    return {secret for secret in secrets if secret in seen}


def proven_links(trace):
    # A stranger, or a link that broke in its handshake, has no sealed messages.
    for written, notified in links(trace):
        if len(ble.messages(notified)[ble.HANDSHAKE]) == 4:
            yield ble.Link(mesh.key_bytes(KEY), written, notified)


def test_the_trace_holds_no_callsign_uid_or_position(usual):
    chain = usual / scenes.a_chain_of_three_carries_everything_and_heals.__name__
    uids = [
        re.search('started .*uid="PICKET-(.*?)"', log.read_text())[1] for log in chain.glob("*/log")
    ]
    degrees = [
        value for place in [*scenes.CHAIN.values(), scenes.ALERT_POSITION] for value in place
    ]
    spelled = {str(each).encode() for each in [*scenes.CHAIN, *uids, *degrees, scenes.CHAT]}
    packed = {struct.pack(form, value) for value in degrees for form in ("<d", ">d")}
    secrets = {*spelled, *packed, *map(bytes.fromhex, uids)}
    assert len(uids) == 3

    trace = Trace(usual / "hci.snoop")
    ends = [end for link in links(trace) for end in link]
    sent = [each for end in ends for track in ble.messages(end).values() for each in track]
    assert {secret for secret in secrets if secret in trace.data} == found(secrets, sent) == set()

    # The same search finds them all in the same messages, once only the cipher is taken off.
    unsealed = []
    for link in proven_links(trace):
        for end, track in itertools.product([ble.CENTRAL, ble.PERIPHERAL], range(4)):
            unsealed += [bytes(12) + each for each in link.unsealed(end, track)]
    assert found(spelled, unsealed) == spelled


def test_no_challenge_or_nonce_is_drawn_twice(usual):
    drawn = [each for link in proven_links(Trace(usual / "hci.snoop")) for each in link.drawn()]
    assert len(set(drawn)) == len(drawn) > 50
    # A counter would leave some of its bytes the same.
    assert all(len({each[place] for each in drawn}) > 20 for place in range(12))


def test_no_key_and_no_bus_are_named_and_the_rest_of_the_mesh_goes_on(
    start_daemon, new_host, tmp_path
):
    (tmp_path / "mission.psk").write_text(KEY)
    for name, key, status in [
        ("open", "", "it needs a mission key"),
        ("keyed", 'psk_file = "../mission.psk"', "the system's Bluetooth service is not running"),
    ]:
        text = settings(more=f"[mesh]\n{key}")
        one, other = (start_daemon(new_host(), text, f"{name}-{index}") for index in range(2))
        one.wait_for_status(status, "mesh", "link", "ble", "problem")
        one.wait_for_entity(other.uid)
        assert one.log.count("no Bluetooth") == 1
