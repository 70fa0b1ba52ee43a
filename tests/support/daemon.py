"""A real `picketd run`."""

import functools
import operator
import os
import re
import subprocess

from .api import Api
from .waiting import eventually

HOME = (46.5521, 7.9813)

# The verdicts by which a bridge carries a device's events.
BRIDGED = ("proven", "claimed", "allowed")


def settings(callsign="ALPHA-1", mode="active", position=HOME, more="[lan]", team="Cyan"):
    placed = f"position = {{ lat = {position[0]}, lon = {position[1]} }}" if position else ""
    return (
        f'mode = "{mode}"\n[identity]\ncallsign = "{callsign}"\nteam = "{team}"\n{placed}\n{more}\n'
    )


class Daemon:
    """Ask it through `api`, or the helpers below. Read `log` only for what no call can tell."""

    log_filter = "picket=debug"

    def __init__(self, host, binary, folder, text, environment=None):
        self.host, self.folder, self._binary = host, folder, binary
        self.environment = environment or {**os.environ, "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
        folder.mkdir(exist_ok=True)
        (folder / "picket.toml").write_text(text)
        self.start()

    def command(self, *words):
        return [
            self._binary,
            f"--config={self.folder}/picket.toml",
            f"--data-dir={self.folder}/data",
            *words,
        ]

    def psk(self, *words, **options):
        """Runs `picketd psk` on this node's data."""
        return self.host.run(
            *self.command("psk", *words), env=self.environment, text=True, **options
        )

    def call(self, *words, typed=""):
        """Runs any other command on this node's data, with no terminal."""
        return self.host.run(*self.command(*words), env=self.environment, text=True, input=typed)

    def do(self, *words, **options):
        """The same, for a command that must succeed. Gives what it prints."""
        done = self.call(*words, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self):
        environment = {**self.environment, "PICKET_LOG": self.log_filter}
        with (self.folder / "log").open("wb") as log:
            self.process = self.host.spawn(
                *self.command("run"), env=environment, stdout=subprocess.PIPE, stderr=log
            )
        assert self.process.stdout.readline() == b"ready\n", self.log
        self.uid = self._read_uid()

    def _read_uid(self):
        return self.status()["uid"]

    @property
    def api(self):
        return Api(self.host.view(self.folder / "data"))

    def status(self):
        return self.api.call("status")

    def wait_until(self, check, what):
        """As `eventually`, but a failure shows the end of the log."""
        try:
            return eventually(check, what)
        except AssertionError as error:
            raise AssertionError(f"{error}, at {self.folder.name}:\n{self.log[-4000:]}") from None

    def wait_for_status(self, pattern, *keys):
        """Waits for the text under `keys` in the status to match, as in `"gps", "problem"`."""

        def read():
            return [functools.reduce(operator.getitem, keys, self.status())]

        return self._wait_for_text(read, pattern, ".".join(keys))

    def _wait_for_text(self, read, pattern, what):
        def find():
            return next((text for text in read() if text and re.search(pattern, text)), None)

        return self.wait_until(find, f"{what} to match {pattern!r}")

    def notices(self):
        return [notice["message"] for notice in self.status()["notices"]]

    def wait_for_notice(self, pattern):
        return self._wait_for_text(self.notices, pattern, "a notice")

    def link(self, key):
        """The row of a link, such as `mesh`, with its state, problems and counts."""
        [row] = (row for row in self.status()["links"] if row["key"] == key)
        return row

    def entity(self, uid):
        """Its details, or `None` if it is not in the picture."""
        return self.api.call("details", uid=uid)

    def entity_uids(self):
        return {entity["uid"] for entity in self.api.call("entities")}

    def listed(self, uid):
        """What its map shows of an entity, or `None`."""
        return next((each for each in self.api.call("entities") if each["uid"] == uid), None)

    def latitude(self, uid):
        """Where its map has an entity, or `None`."""
        position = (self.listed(uid) or {}).get("position")
        return position and position["lat"]

    def wait_for_latitude(self, uid, lat):
        self.wait_until(lambda: self.latitude(uid) == lat, f"{uid} to be at latitude {lat}")

    def wait_for_entity(self, uid):
        return self.wait_until(lambda: self.entity(uid), f"{uid} to be in the picture")

    def knows_of(self, uid):
        """Whether it has this uid in its picture, among its devices, or on its mesh."""
        listed = [*self.api.call("devices"), *self.mesh()["peers"]]
        return bool(self.entity(uid)) or any(each["uid"] == uid for each in listed)

    def chat_texts(self):
        return [message["text"] for message in self.api.history()]

    def wait_for_chat(self, text):
        self.wait_until(lambda: text in self.chat_texts(), f"the message {text!r}")

    def chat_evidence(self):
        """How each message travelled, by its text."""
        texts = {message["seq"]: message["text"] for message in self.api.history()}
        return {texts[each["seq"]]: each for each in self.api.call("evidence", seqs=list(texts))}

    def active_alerts(self):
        """Other people's, by their callsigns."""
        return {alert["callsign"]: alert for alert in self.status()["alerts"]}

    def wait_for_alert(self, callsign):
        return self.wait_until(lambda: self.active_alerts().get(callsign), f"{callsign}'s alert")

    def wait_for_no_alert(self, callsign):
        self.wait_until(lambda: callsign not in self.active_alerts(), f"{callsign}'s alert to end")

    def alert_evidence(self, callsign):
        uid = self.active_alerts()[callsign]["uid"]
        [evidence] = (each for each in self.status()["alertEvidence"] if each["uid"] == uid)
        return evidence

    def mesh(self):
        return self.status()["mesh"]["link"]

    def neighbours(self):
        """What carries each of its mesh links, `quic` or `ble`, by the uid at the other end."""
        routes = {peer["uid"]: peer["route"] for peer in self.mesh()["peers"] if peer["route"]}
        return {uid: route["transport"] for uid, route in routes.items() if route["hops"] == 1}

    def is_linked(self, other):
        return other.uid in self.neighbours()

    def wait_for_link(self, other):
        self.wait_until(lambda: self.is_linked(other), f"a link with {other.uid}")

    def wait_for_no_link(self, other):
        self.wait_until(lambda: not self.is_linked(other), f"the link with {other.uid} to end")

    def strangers(self, why):
        """The addresses of the devices nearby with which it does not link, for this reason."""
        return [nearby["address"] for nearby in self.mesh()["nearby"] if nearby["why"] == why]

    def upstreams(self):
        """Those that are turned on."""
        return [upstream for upstream in self.status()["upstreams"] if upstream["enabled"]]

    def connected_upstreams(self):
        return [each for each in self.upstreams() if each["link"]["state"]["type"] == "connected"]

    def wait_for_upstream(self):
        self.wait_until(self.connected_upstreams, "an upstream to connect")

    def wait_for_no_upstream(self):
        self.wait_until(lambda: not self.connected_upstreams(), "every upstream to be lost")

    def wait_for_upstream_error(self, pattern, name=None):
        """The error may keep an upstream from starting, or be the last that its link had."""

        def read():
            for upstream in self.upstreams():
                if name in (None, upstream["name"]):
                    yield upstream["problem"]
                    yield (upstream["link"]["lastError"] or {}).get("message")

        return self._wait_for_text(read, pattern, f"an error of {name or 'an upstream'}")

    def wait_for_verdict(self, uid, *wanted):
        """Waits for the bridge to judge a device in one of these ways."""

        def is_judged():
            peers = (peer for peer in self.status()["bridge"]["peers"] if peer["uid"] == uid)
            return any(each["verdict"] in wanted for peer in peers for each in peer["verdicts"])

        self.wait_until(is_judged, f"{uid} to be {' or '.join(wanted)}")

    def wait_until_bridged(self, uid):
        self.wait_for_verdict(uid, *BRIDGED)

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def wait_for_log(self, pattern, since=0):
        """`since` is a length that the log once had."""
        return self.wait_until(
            lambda: re.search(pattern, self.log[since:]), f"{pattern!r} in the log"
        )

    def logged_uid(self):
        """For a node that serves no API."""
        return re.search(r'started .*uid="(.*?)"', self.log)[1]

    def alarms(self):
        """The caller of each alarm that it has sounded in this run, however briefly."""
        return re.findall('alert raised callsign="(.*?)"', self.log)

    def arrivals(self, uid):
        """How often an event has come, as news or not. The API counts only by the link."""
        return len(re.findall(f'(?:accepted|ignored.*) uid="{re.escape(uid)}"', self.log))
