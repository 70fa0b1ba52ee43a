"""What operators do, across a mesh whose middle is a `picketd` that only relays."""

import os
import time

from support.daemon import HOME, settings
from support.desktop import Notifications
from support.looking import row
from support.mesh_peer import Peer, b64
from support.operators import enter_room, history, lat_lon, say, start_chat, wait_for_delivery
from support.waiting import eventually

KEY = os.urandom(32)


def on_mesh(folder, callsign, more, **options):
    (path := folder / "mission.psk").write_text(b64(KEY))
    return settings(callsign, more=f'[mesh]\nmdns = false\npsk_file = "{path}"\n{more}', **options)


def test_chat_receipts_marks_and_deletes_cross_a_relay(
    open_window, start_daemon, new_host, tmp_path
):
    middle = new_host()
    relay = start_daemon(middle, on_mesh(tmp_path, "RELAY", 'listen = "0.0.0.0:4700"'))
    via_relay = f'peers = ["{middle.addresses["eth0"]}:4700"]'
    alpha = open_window(new_host(), on_mesh(tmp_path, "ALPHA", via_relay))
    form = {"type": "marker", "side": "hostile", "at": lat_lon(HOME)}
    mark = {"name": "Gate", "remarks": "", "color": "#ffffff", "form": form}
    alpha.find(row(relay.uid))
    gate = alpha.execute("putMark", uid=None, mark=mark, sharing={"type": "everyone"})
    alpha.execute("sendChat", room={"kind": "all"}, text="Before you came")

    bravo = open_window(new_host(), on_mesh(tmp_path, "BRAVO", via_relay))
    bravo.find(row(gate), "Gate")
    eventually(lambda: history(bravo, {"kind": "all"}), "the late joiner to catch up on chat")

    start_chat(alpha, "direct", "BRAVO")
    say(alpha, "For BRAVO alone")
    wait_for_delivery(alpha, "For BRAVO alone", "delivered")
    alpha.execute("delete", uid=gate)
    bravo.wait_gone(row(gate))
    enter_room(bravo, "ALPHA")
    wait_for_delivery(alpha, "For BRAVO alone", "read")

    stored = b"".join(path.read_bytes() for path in (relay.folder / "data").glob("picket.db*"))
    assert b"Before you came" in stored and b"For BRAVO alone" not in stored


def test_in_listen_a_key_holder_gets_no_position_until_the_notification_is_clicked(
    open_window, laptop, phone, tmp_path
):
    window = open_window(
        laptop, on_mesh(tmp_path, "QUIET", 'listen = "0.0.0.0:4700"', mode="listen")
    )
    window.find("bar-identity", "QUIET")
    Notifications(window)

    def dunstctl(*words):
        return laptop.run("dunstctl", *words, env=window.environment, text=True).stdout.strip()

    with window.hidden():
        peer = Peer(phone, (laptop.addresses["eth0"], 4700), KEY)
        profile = {"callsign": "OTTER", "team": "Cyan", "role": "HQ", "onboarded": False}
        peer.send(peer.device.envelope({**profile, "deviceUid": peer.device.uid}, type="discovery"))
        offers = peer.until(lambda: peer.notes("offer"))
        peer.tell(
            {
                "type": "want",
                "envelopes": [digest for offer in offers for digest, _ in offer["envelopes"]],
            }
        )
        peer.until(lambda: peer.envelopes() and dunstctl("count", "displayed") == "1")
        assert {envelope["type"] for envelope in peer.envelopes()} == {"discovery"}
        assert str(HOME[0]) not in str(peer.envelopes())

        # The app starts to listen just after the notification is up. No hand is that quick.
        time.sleep(3)
        dunstctl("action")
        peer.until(lambda: str(HOME[0]) in str(peer.envelopes()))
    window.find("mode-effect", "Sharing your position")
