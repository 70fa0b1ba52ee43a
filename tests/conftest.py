"""Fixtures: a private network, and real programs on it."""

import os
from pathlib import Path

import pytest

from support import pki
from support.bridged_team import BridgedTeam
from support.daemon import Daemon, settings
from support.gateway_node import GatewayNode
from support.lora import find_lab
from support.network import Host, Switch
from support.tak_server import TakServer
from support.window import Window

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"

# Bluetooth is on by default, and no network namespace hides this computer's own adapter.
os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "disabled:"


@pytest.fixture(scope="session")
def programs():
    assert "PICKET_PROGRAMS" in os.environ, "run these tests with `cargo xtask e2e`"
    return Path(os.environ["PICKET_PROGRAMS"])


@pytest.fixture(scope="session")
def corpus():
    """Real traffic under other people's licences, which is kept outside the repository."""
    if not CORPUS.is_dir():
        verdict = pytest.fail if os.environ.get("CI") else pytest.skip
        verdict(f"NOT TESTED: there is no corpus at {CORPUS}")
    return CORPUS


@pytest.fixture(scope="session")
def corpus_events(corpus):
    """The XML files that hold an event, rather than a map source or a manifest."""
    events = [path for path in sorted(corpus.glob("*/*.xml")) if b"<event" in path.read_bytes()]
    assert len(events) > 80
    return events


@pytest.fixture
def make():
    """Makes hosts and switches, and ends them with all that runs in them."""
    made = []

    def maker(kind, *arguments):
        made.append(kind(*arguments))
        return made[-1]

    yield maker
    for host in reversed(made):
        host.close()


@pytest.fixture
def lan(make):
    return make(Switch)


@pytest.fixture
def new_host(make, lan):
    def new_host():
        host = make(Host)
        lan.plug(host)
        return host

    return new_host


@pytest.fixture
def laptop(new_host):
    return new_host()


@pytest.fixture
def phone(new_host):
    """Stands where an ATAK device would."""
    return new_host()


@pytest.fixture
def site(new_host):
    """Stands where a server would."""
    return new_host()


@pytest.fixture
def authority():
    return pki.Authority.new("Field CA")


@pytest.fixture
def tak_server(make, tmp_path):
    """A mock with TAK Server's habits. Only what is plugged into its `wan` can reach it."""
    return make(TakServer, tmp_path / "tak-server")


@pytest.fixture
def lora(make):
    """Simulated Meshtastic radios. A test fails if they find a fault in what they are given."""
    lab = find_lab()
    yield lab
    lab.close()


@pytest.fixture
def bridged_team(make, new_host, start_daemon, start_gateway, tak_server, tmp_path):
    return BridgedTeam(tak_server, tmp_path, make, new_host, start_daemon, start_gateway)


@pytest.fixture
def node(start_daemon, laptop):
    """Has no link until it is given one."""
    return start_daemon(laptop, settings(more=""))


@pytest.fixture
def start_daemon(programs, tmp_path):
    def start(host, text, name="node", environment=None):
        return Daemon(host, programs / "picketd", tmp_path / name, text, environment)

    return start


@pytest.fixture
def start_gateway(programs, tmp_path):
    def start(host, more="", name="gateway", **options):
        return GatewayNode(host, programs / "picketd", tmp_path / name, more, **options)

    return start


@pytest.fixture
def open_window(make, programs, tmp_path):
    """Opens the app. It is Active on the LAN unless `text` says otherwise; None is a first run."""
    opened = []

    def open_window(host, text=settings(), environment=None, arguments=None):  # noqa: B008
        folder = tmp_path / f"window-{len(opened)}"
        folder.mkdir()
        if text is not None:
            (folder / "picket.toml").write_text(text)
        opened.append(Window(host, programs / "picket", folder, environment, arguments))
        return opened[-1]

    yield open_window
    # Asking for `make` keeps the hosts running until this is done.
    for window in opened:
        window.keep_last_screenshot()
