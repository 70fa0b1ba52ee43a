"""Simulated Meshtastic radios, the official client, and the makers' crowd: `tools/lora-lab`."""

import json
import os
import subprocess
import threading
import time
from collections import Counter
from pathlib import Path

import pytest

from .servers import install
from .waiting import eventually

TOOL = Path(__file__).resolve().parents[1] / "tools" / "lora-lab"

# Every radio of the lab has these two channels. The second is named `team`.
PUBLIC, TEAM = 0, 1
TEAM_KEY = bytes(range(32))
EVERYONE = 0xFFFFFFFF

TEXT, POSITION, USER, ROUTING, ADMIN, WAYPOINT, TELEMETRY = 1, 3, 4, 5, 6, 8, 67
TAK_1, TAK_2 = 72, 78
# Picket's hello and signed alert. The official schema has nothing for this private port.
PICKET = 342

# A radio takes one packet on each of these ports in so many seconds.
GAPS = {TEXT: 2, POSITION: 10, WAYPOINT: 10, TELEMETRY: 10}


def radio_settings(connect, channel="team", **choices):
    """One `[[radio]]`. Without a channel, Picket chooses."""
    values = {"connect": connect, "channel": channel, **choices}
    lines = (f"{key} = {json.dumps(value)}\n" for key, value in values.items() if value is not None)
    return "[[radio]]\n" + "".join(lines)


def _matching(events, fields):
    return [each for each in events if all(each.get(key) == fields[key] for key in fields)]


class _Program:
    """One command of the lab, and the events that it has printed."""

    def __init__(self, host, python, *words):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.process = host.spawn(python, "-B", TOOL, *map(str, words), **pipes)
        first = self.process.stdout.readline()
        assert first, f"lora-lab {words[0]} did not start"
        self.ready, self.events = json.loads(first), []
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        for line in self.process.stdout:
            self.events.append({**json.loads(line), "at": time.monotonic()})

    def stop(self):
        self.process.kill()
        self.process.wait()


class Radio:
    """`serial` works from every host, and `tcp` only from the lab's. Each is a `connect`."""

    def __init__(self, index, node, kind, port, serial):
        self.index, self.node, self.kind, self.port = index, node, kind, port
        self.uid, self.name = f"!{node:08x}", f"Lab {index}"
        self.tcp, self.serial = f"tcp:127.0.0.1:{port}", f"serial:{serial}"


class Peer(_Program):
    """The official client, as the user of one radio."""

    def __init__(self, air, python, radio):
        super().__init__(air.host, python, "peer", "--port", radio.port)
        self.radio, self._air, self._counts = radio, air, Counter()

    def send(self, channel=TEAM, **order):
        """Takes `text`, or `port` with `message` or `hex`. Also `to`, `ack`, `ask` and `hops`.

        It waits for the port's gap.
        """
        port = order.get("port", TEXT)
        if port in GAPS and (count := self._counts[port]):
            last = eventually(lambda: self._air.sent(self.radio, port=port)[count - 1 :], "a frame")
            time.sleep(max(0, last[-1]["at"] + GAPS[port] - time.monotonic()))
        self._counts[port] += 1
        print(json.dumps({"channel": channel, **order}), file=self.process.stdin, flush=True)

    def ask_radio(self, **admin):
        """Gives its own radio an admin message, and waits for the answer."""
        before = len(self.events)
        self.send(PUBLIC, port=ADMIN, to=self.radio.node, ask=True, message=admin)
        own = {"origin": self.radio.node}
        return eventually(lambda: _matching(self.events[before:], own), "its radio")[0]["message"]

    def heard(self, **fields):
        return _matching(self.events, fields)

    def wait_for(self, check=lambda packet: True, **fields):
        """The first packet that has these fields and passes the check."""
        return eventually(
            lambda: next(filter(check, self.heard(**fields)), None),
            f"the official client to hear {fields}",
        )


class Air(_Program):
    """Radios on one frequency, and the log of what they did."""

    def __init__(self, host, python, *options):
        super().__init__(host, python, "serve", *options)
        self.host, self._python = host, python
        self.radios = [Radio(index, **each) for index, each in enumerate(self.ready["radios"])]

    def peer(self, radio):
        return Peer(self, self._python, radio)

    def sent(self, radio=None, **fields):
        """The frames that a radio, or any, has begun. Relayed copies are left out."""
        origin = {"origin": radio.node} if radio else {}
        return _matching(self.events, {"event": "air", "relay": False, **origin, **fields})

    def wait_for(self, radio, check=lambda frame: True, **fields):
        return eventually(
            lambda: next(filter(check, self.sent(radio, **fields)), None),
            f"{radio.name} to send {fields}",
        )

    def take_faults(self):
        """Complaints, drops, refusals, and payloads that the official schema cannot read.

        The fixture fails a test that leaves any untaken.
        """
        faults = [each for each in self.events if not each.get("taken") and _is_fault(each)]
        for fault in faults:
            fault["taken"] = True
        return faults


def _is_fault(event):
    if event["event"] != "air":
        return event["event"] in ("complaint", "dropped", "refused")
    is_compressed = event["port"] == TAK_2 and not event["hex"].startswith("ff")
    is_read = "message" in event or "text" in event
    return not (is_read or is_compressed or event["port"] == PICKET)


class Lora:
    """Starts the lab's commands. Each ends with its host."""

    def __init__(self, python):
        self._python, self.airs = python, []

    def serve(self, host, radios="2.7,2.7", preset="SHORT_TURBO", line=False, **options):
        """`radios` are of the kinds `2.7`, `2.7tak` and `2.8`. In a `line` each hears the next.

        The other options are those of `lora-lab serve`, such as `region`, `beacon` and `port`.
        """
        options = {"radios": radios, "preset": preset, "port": 0, **options}
        words = [f"--{key}={value}" for key, value in options.items()] + ["--line"] * line
        self.airs.append(Air(host, self._python, *words))
        return self.airs[-1]

    def replay(self, host, nodes=50, rate=50):
        """The makers' own simulated radio, with a crowd. Gives its `connect`, for that host."""
        words = ["replay", "--port=0", f"--nodes={nodes}", f"--rate={rate}"]
        return f"tcp:127.0.0.1:{_Program(host, self._python, *words).ready['port']}"

    def compress(self, messages, dictionary):
        """Trains a dictionary on messages of version 2. Gives their payloads, in hex."""
        lines = "\n".join(map(json.dumps, messages))
        command = [self._python, "-B", TOOL, "compress", dictionary]
        printed = subprocess.check_output(command, input=lines, text=True)
        return [json.loads(line)["hex"] for line in printed.splitlines()]

    def close(self):
        """Prints the end of each log, which pytest shows if a test has failed."""
        for air in self.airs:
            for event in air.events[-60:]:
                print({key: value for key, value in event.items() if key not in ("hex", "at")})
        faults = [fault for air in self.airs for fault in air.take_faults()]
        assert not faults, f"the lab found faults: {faults}"


def find_lab():
    if why := install.lack("lora-lab"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"NOT TESTED: {why}")
    return Lora(install.environment("lora-lab") / "bin/python")
