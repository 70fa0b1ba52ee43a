"""The specification's own examples, and the OpenAPI document, against a real `picketd`."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from support import events
from support.gateway_node import LOCAL, UNLIMITED
from support.waiting import eventually
from support.web_mock import https_settings
from support.wire import millis

TESTS = Path(__file__).resolve().parent
SPECIFICATION = TESTS.parents[1] / "shared" / "spec" / "gateway.txt"


@pytest.fixture
def specification():
    """Somebody else's text, which is kept outside the repository."""
    if not SPECIFICATION.is_file():
        verdict = pytest.fail if os.environ.get("CI") else pytest.skip
        verdict(f"NOT TESTED: there is no specification at {SPECIFICATION}")
    return SPECIFICATION.read_text()


def filled_in(example, token):
    """With our host, our token and real times. Its one URL can lead nowhere else."""
    example, urls = re.subn(r"(?<=://)[^/\s]+", LOCAL, example)
    assert urls == 1, example
    for name, offset in {"time": 0, "start": 0, "stale": 300}.items():
        example = example.replace(f'{name}="..."', f'{name}="{events.stamp(offset)}"')
    return re.sub(r"<[a-z]+-token>", token, example)


def curl_examples(text):
    """Each command, with the answer that is next shown after it."""
    for command in re.finditer(r"^curl .*", text, re.MULTILINE):
        shown = re.search(r"^\{.*", text[command.end() :], re.MULTILINE)[0]
        # The text has lost its line breaks, after each backslash and each comment.
        yield command[0].replace(" \\ ", " "), json.loads(re.sub(r", //[^}]*", "", shown))


def assert_same_shape(given, shown):
    assert type(given) is type(shown), (given, shown)
    if isinstance(shown, dict):
        assert shown.keys() <= given.keys()
        for name in shown:
            assert_same_shape(given[name], shown[name])
    elif isinstance(shown, list):
        assert_same_shape(given[0], shown[0])


def test_every_example_runs_over_https_with_only_its_blanks_filled_in(
    specification, start_gateway, laptop, tmp_path
):
    node = start_gateway(laptop, https_settings(tmp_path))
    authority = str(tmp_path / "ca.pem")
    bare = {"PATH": os.environ["PATH"]}
    trusting = {**bare, "CURL_CA_BUNDLE": authority, "NODE_EXTRA_CA_CERTS": authority}

    def curl(*words):
        done = laptop.run(*words, "--fail-with-body", env=trusting, text=True)
        assert done.returncode == 0, (words, done.stdout, done.stderr)
        return json.loads(done.stdout)

    (script,) = re.findall(r"^// JavaScript (.*)", specification, re.MULTILINE)
    script = 'const WebSocket = require("ws");' + filled_in(script, node.token)
    printed = tmp_path / "printed"
    with printed.open("w") as output:
        laptop.spawn("node", "-e", script, cwd=TESTS, env=trusting, stdout=output)
    eventually(lambda: curl("curl", f"https://{LOCAL}/counters")["wsClients"], "the script")
    node.send_udp(events.marker("First", "a-f-G", 1.5, -2.5))
    eventually(printed.read_text, "the script to print")

    answers = {}
    for command, shown in curl_examples(specification):
        given = curl(*shlex.split(filled_in(command, node.token)))
        assert_same_shape(given, shown)
        answers.setdefault(re.search(r"://[^/]+([\w/]+)", command)[1], []).append((given, shown))
    assert {route: len(found) for route, found in answers.items()} == {
        "/health": 1,
        "/ready": 1,
        "/v1/tak/status": 1,
        "/v1/tak/events": 1,
        "/v1/tak/inject": 2,
    }

    [(health, shown)] = answers["/health"]
    assert (health["status"], health["service"]) == (shown["status"], shown["service"])
    assert abs(millis(health["timestamp"]) - millis(events.stamp())) < 120_000
    [(ready, shown)] = answers["/ready"]
    assert shown.items() <= ready.items()
    [(status, _)] = answers["/v1/tak/status"]
    assert status["udpListening"] and status["decoder"] == "built-in" and status["build"]["version"]
    counts = ["totalEventsReceived", "totalEventsDeduplicated", "activeKeys", "connectedClients"]
    assert [status[name] for name in counts] == [1, 0, 1, 1]
    for given, shown in answers["/v1/tak/inject"]:
        assert given["accepted"] and shown["event"].items() <= given["event"].items()

    eventually(lambda: printed.read_text().count("\n") == 3, "both injected events")
    injected = "{uid} undefined {lat} {lon}".format(**shown["event"])
    assert printed.read_text().splitlines() == ["First-uid First 1.5 -2.5", injected, injected]

    assert laptop.run("curl", f"https://{LOCAL}/health", env=bare).returncode == 60, "untrusted"
    assert laptop.run("curl", "-f", f"http://{LOCAL}/health", env=bare).returncode != 0
    assert not node.status()["gateway"]["link"]["exposed"]


def test_schemathesis_finds_no_departure_from_the_openapi_document(start_gateway, laptop, tmp_path):
    node = start_gateway(laptop, UNLIMITED)
    routes = {"/health", "/ready", "/metrics", "/counters"}
    routes |= {f"/v1/tak/{name}" for name in ("status", "events", "inject", "publish", "stream")}
    assert node.get("/openapi.json")["paths"].keys() == routes

    command = [
        sys.executable,
        "-B",
        "-m",
        "schemathesis.cli",
        "run",
        f"http://{LOCAL}/openapi.json",
    ]
    # The module below runs the excluded check wherever it can apply.
    command += "--checks all --exclude-checks positive_data_acceptance".split()
    command += "--seed 1 --max-examples 50 --generation-database none --no-color".split()
    command += ["--suppress-health-check=too_slow", f"--header=Authorization: Bearer {node.token}"]
    checks = {"SCHEMATHESIS_HOOKS": str(TESTS / "support" / "schemathesis_checks.py")}
    done = laptop.run(
        *command, cwd=tmp_path, env=checks, encoding="utf-8", stdin=subprocess.DEVNULL
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"Tested: {len(routes)}" in done.stdout
    assert node.metrics()["events_accepted_total"] > 10, "it got as far as sending valid events"
