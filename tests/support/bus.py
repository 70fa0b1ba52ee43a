"""A D-Bus session of a host's own, on which nothing starts unless a test starts it."""

import os
import subprocess
import uuid

# Any user may connect, because `tools/clean-root` runs the app as another.
_CONFIG = """<busconfig><type>session</type><listen>unix:abstract={name}</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/>
<allow own="*"/><allow user="*"/></policy></busconfig>"""


def start_bus(host, folder):
    """Gives the environment of a desktop session whose home is in `folder`."""
    runtime = folder / "home" / "run"
    runtime.mkdir(parents=True, mode=0o700, exist_ok=True)
    (config := folder / "bus.conf").write_text(_CONFIG.format(name=uuid.uuid4().hex))
    options = [f"--config-file={config}", "--nofork", "--print-address"]
    bus = host.spawn("dbus-daemon", *options, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    return {
        **inherited,
        "DBUS_SESSION_BUS_ADDRESS": bus.stdout.readline().decode().strip(),
        "HOME": str(folder / "home"),
        "XDG_RUNTIME_DIR": str(runtime),
    }
