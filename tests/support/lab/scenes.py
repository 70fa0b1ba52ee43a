"""What real nodes must do on real BlueZ. Each scene has adapters of its own.

Run inside the lab: python3 -m support.lab.scenes PICKETD ADAPTERS SCENE...
"""

import base64
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

from .. import events
from .bench import OTHER_KEY, Air, Bench, wait

FULL, LOW, NO_BLUETOOTH = 'power = "full"\n', 'power = "low"\n', "ble = false\n"
LISTEN, DIAL = 'listen = "0.0.0.0:4700"\n', 'peers = ["127.0.0.1:4700"]\n'

# With more, the guest's two processors starve the nodes.
AT_ONCE = 2

CHAIN = {
    "KITTIWAKE": (46.552173, 7.981349),
    "GUILLEMOT": (46.561287, 7.992451),
    "RAZORBILL": (46.573391, 8.013567),
}
CHAT, ALERT_POSITION = "Meet at the old sawmill", (46.584493, 8.024679)


def crosses(sender, receiver, name, detail=""):
    sender.send(events.marker(name, "a-h-G", 1, 1, detail))
    return receiver.hear(f'uid="{name}-uid"')


def noise(size):
    """A remark that cannot be compressed to less than `size` bytes."""
    return f"<remarks>{base64.b64encode(os.urandom(size)).decode()}</remarks>"


def exchange_position_chat_and_alert(one, other):
    for sender, receiver in (one, other), (other, one):
        lat, lon = CHAIN[sender.callsign]
        assert f'lat="{lat}" lon="{lon}"' in receiver.hear(
            f'<event version="2.0" uid="{sender.uid}"'
        )
        phone = f"{sender.callsign}-PHONE"
        sender.send(events.all_chat(phone, "1", CHAT), events.alert(phone, *ALERT_POSITION, 900))
        assert CHAT in receiver.hear(f'uid="GeoChat.{phone}-uid')
        assert 'type="b-a-o-tbl"' in receiver.hear(f'uid="{phone}-uid-9-1-1"')


def overtake_a_thousand_tracks(sender, receiver):
    sender.send(*(events.event(f"track-{n}", "a-n-A", 1, 1, lifetime=900) for n in range(1000)))
    sender.wait_for_entity("track-999")
    sender.send(events.alert("URGENT", 1, 1, 900))
    receiver.hear('uid="URGENT-uid-9-1-1"')

    def tracks():
        """How many came before the alert, and how many after."""
        before, _, after = receiver.received.partition("URGENT-uid-9-1-1")
        return before.count('uid="track-'), after.count('uid="track-')

    wait(lambda: tracks()[1] >= 10, "tracks to follow the alert")
    assert tracks()[0] < 500, tracks()


def a_chain_of_three_carries_everything_and_heals(bench):
    row = bench.air.row(3)
    first, middle, last = (
        bench.node(callsign, adapter, position=position)
        for adapter, (callsign, position) in zip(row, CHAIN.items(), strict=True)
    )
    exchange_position_chat_and_alert(first, last)
    assert "2 hops" in first.wait_for_entity(last.uid)["link"]
    assert "2 hops" in last.wait_for_entity(first.uid)["link"]

    middle.wait_for_link(last)
    bench.air.set_range(*row[1:], False)
    middle.wait_for_no_link(last)
    first.send(events.alert("CUT-OFF", *ALERT_POSITION, 900))
    middle.wait_for_alert("CUT-OFF")
    assert "CUT-OFF" not in last.received
    bench.air.set_range(*row[1:], True)
    last.hear('uid="CUT-OFF-uid-9-1-1"')
    crosses(last, first, "healed")

    # Two that crash and then part are each remembered by the other's system as not being Pickets.
    for node in first, middle, last:
        node.stop(signal.SIGKILL)
    wait(lambda: not bench.air.knows_as_picket(*row[1:]), "BlueZ to see the service go")
    bench.air.set_range(*row[1:], False)
    wait(lambda: bench.air.connections(row[2]) == 0, "the connection to break")
    bench.air.set_range(*row[:2], False)
    bench.air.set_range(*row[1:], True)
    for node in middle, last:
        # At Full there is no rest between scans, in which the system would forget by itself.
        with (node.folder / "picket.toml").open("a") as settings:
            settings.write(FULL)
        node.start()
    crosses(last, middle, "reborn")


def low_power_is_found_another_key_is_refused_and_no_link_is_left_behind(bench):
    row = bench.air.row(3)
    seeker, sleeper = bench.node("SEEKER", row[1], FULL), bench.node("SLEEPER", row[2], LOW)
    stranger = bench.node("STRANGER", row[0], FULL, key=OTHER_KEY)
    stranger.send(events.alert("INTRUDER", 1, 1, 900))
    for node in seeker, stranger:
        node.wait_until(lambda node=node: node.strangers("otherKey"), "the other key to be named")
    crosses(sleeper, seeker, "from-sleeper")
    crosses(seeker, sleeper, "from-seeker")
    assert "linked with" not in stranger.log, "not even for a moment"
    assert not stranger.knows_of(seeker.uid)
    assert not seeker.knows_of(stranger.uid) and "INTRUDER" not in seeker.received
    stranger.stop(signal.SIGTERM)

    # The system keeps the connection of a node that is killed, in either role.
    for victim, survivor in (seeker, sleeper), (sleeper, seeker):
        victim.stop(signal.SIGKILL)
        assert bench.air.connections(row[2]) == 1
        victim.start()
        crosses(victim, survivor, f"after-{victim.callsign}")

    assert sleeper.stop(signal.SIGTERM) == 0
    wait(lambda: bench.air.connections(row[2]) == 0, "the peripheral's link to end")
    sleeper.start()
    crosses(sleeper, seeker, "after-leaving")
    # With the other end frozen, only the one that leaves can have hung up.
    sleeper.process.send_signal(signal.SIGSTOP)
    assert seeker.stop(signal.SIGTERM) == 0
    wait(lambda: bench.air.connections(row[2]) == 0, "the central's link to end")

    trace = bench.air.trace()
    assert trace.scans(row[1]) and trace.dials(row[1])
    assert trace.scans(row[2]) == trace.dials(row[2]) == 0


def a_bridge_goes_to_full_power_joins_bluetooth_to_quic_and_outlasts_its_adapter(bench):
    row, wired = bench.air.row(2), bench.host()
    upstream = '[bridge]\n[[server]]\nconnect = "127.0.0.1:8087:tcp"'
    bench.server(wired, 8087)
    both = bench.node("BOTH", row[0], LOW + LISTEN + upstream, host=wired)
    radio = bench.node("RADIO", row[1], LOW)
    both.wait_for_upstream()
    for node in both, radio:
        node.wait_for_bluetooth("adapter", "hci")
    assert bench.air.trace().scans(row[0]) == 0 and not both.bluetooth()["overridden"]

    # Without the override, two in Low Power would never meet.
    cable = bench.node("CABLE", None, NO_BLUETOOTH + DIAL, host=wired)
    both.wait_until(lambda: both.bluetooth()["overridden"], "Bluetooth to go to full power")
    crosses(radio, cable, "inward")
    crosses(cable, radio, "outward")
    assert "2 hops" in cable.wait_for_entity("inward-uid")["link"]
    assert "2 hops" in radio.wait_for_entity("outward-uid")["link"]

    bench.air.switch(row[0], False)
    both.wait_for_bluetooth("problem", "Bluetooth is switched off")
    crosses(cable, both, "meanwhile")
    assert "meanwhile" not in radio.received
    bench.air.switch(row[0], True)
    radio.hear('uid="meanwhile-uid"')
    crosses(radio, cable, "again")
    assert cable.log.count("linked with") == 1, "its link did not break even for a moment"


def one_that_cannot_advertise_joins_falls_back_from_quic_and_puts_alerts_first(bench):
    (mute, heard), wired, size = bench.air.row(2), bench.host(), 4000
    bench.air.set_fault("mute", mute, True)
    wired.ip("address add 192.0.2.1/32 dev lo")
    one = bench.node("MUTE", mute, LOW + LISTEN, host=wired)
    other = bench.node("HEARD", heard, FULL + 'peers = ["192.0.2.1:4700"]', host=wired)
    one.wait_for_bluetooth("advertisingProblem", ".")
    one.wait_until(lambda: one.neighbours() == {other.uid: "quic"}, "a link over the wire")
    one.wait_until(lambda: one.bluetooth()["links"] == 1, "a Bluetooth link in reserve")
    assert bench.air.trace().dials(heard) == 0

    def bytes_by_air(name):
        before = bench.air.trace().bytes_sent(mute)
        crosses(one, other, name, noise(size))
        # By the time an answer is back, the trace has caught up.
        crosses(other, one, f"after-{name}")
        return bench.air.trace().bytes_sent(mute) - before

    assert bytes_by_air("by-wire") < size / 2
    wired.ip("address delete 192.0.2.1/32 dev lo")
    # It is sent before either end knows that the wire is dead.
    assert bytes_by_air("by-air") > size
    overtake_a_thousand_tracks(one, other)


def the_smallest_mtu_carries_everything(bench):
    row, ((one, here), (other, there), _) = bench.air.row(2), CHAIN.items()
    sender = bench.node(one, row[0], FULL, position=here)
    receiver = bench.node(other, row[1], LOW, position=there)
    exchange_position_chat_and_alert(sender, receiver)
    written, notified = bench.air.trace().chunks()[tuple(row)]
    assert max(map(len, written)) == max(map(len, notified)) == 23 - 5


def a_missing_or_forbidden_adapter_is_named_and_taken_up_when_it_comes(bench):
    """It unplugs every adapter, so it must be played alone."""
    barred = bench.node("BARRED", None, user="nobody")
    barred.wait_for_bluetooth("problem", "Picket is not allowed to use Bluetooth")
    for adapter in range(2):
        bench.air.set_fault("unplugged", adapter, True)
    wait(lambda: not os.listdir("/sys/class/bluetooth"), "the adapters to go")
    first, named = bench.node("FIRST", None, FULL), bench.node("NAMED", 1, LOW)
    first.wait_for_bluetooth("problem", "this computer has no Bluetooth adapter")
    named.wait_for_bluetooth("problem", 'there is no Bluetooth adapter named "hci1"')
    bench.air.set_range(0, 1, True)
    for adapter, node in enumerate([first, named]):
        bench.air.set_fault("unplugged", adapter, False)
        bench.air.switch(adapter, True)
        node.wait_for_bluetooth("adapter", f"hci{adapter}")
    crosses(first, named, "plugged-in")


def main(binary, adapters, *acts):
    """An act is the names of scenes, with commas between, that are played at once."""
    air = Air(int(adapters))
    for act in acts:
        with ThreadPoolExecutor(AT_ONCE) as stage:
            list(
                stage.map(
                    lambda name: Bench(air, binary, name).play(globals()[name]), act.split(",")
                )
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
