"""Installs the servers and the radio lab's packages into a cache.

Run it before the tests, whose network leads nowhere.
"""

import contextlib
import fcntl
import hashlib
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve() / "tak-server"

# OpenTAKServer's services, and the units that would start them at the next boot.
DEBS = ["nginx", "openssl", "postgresql-15", "rabbitmq-server"]
UNITS = {
    "nginx": "nginx",
    "rabbitmq-server": "rabbitmq-server",
    "postgresql-common": "postgresql",
    "erlang-base": "epmd.socket",
}


def _pins(server):
    lines = Path(__file__).with_name(f"{server}.txt").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


def environment(server):
    """The server's own Python environment. Other pins or another Python get another."""
    digest = hashlib.sha256(repr((_pins(server), sys.version)).encode()).hexdigest()
    return CACHE / f"{server}-{digest[:12]}"


def obstacle(server):
    """Why this computer cannot run the server, if it cannot."""
    if sys.version_info[:2] != (3, 11):
        return f"{server} is pinned for Python 3.11"
    if server == "opentakserver":
        # The root of a user namespace cannot become `postgres` or `rabbitmq`.
        if os.geteuid() or Path("/proc/self/uid_map").read_text().split()[2] == "1":
            return "opentakserver needs real root"
        if platform.freedesktop_os_release().get("VERSION_CODENAME") != "bookworm":
            return "opentakserver needs the packages of Debian 12"
    return None


def lack(server):
    """Why the server cannot be started now, if it cannot."""
    if why := obstacle(server):
        return why
    services = DEBS if server == "opentakserver" else []
    if not (environment(server) / "complete").exists() or not all(map(_has_deb, services)):
        return f"{server} is not installed; run tests/support/servers/install.py"
    return None


def _has_deb(name):
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}", name]
    return subprocess.run(query, capture_output=True).stdout == b"installed"


@contextlib.contextmanager
def _services_denied():
    """Keeps Debian's packages from starting their services as they install."""
    policy, saved = Path("/usr/sbin/policy-rc.d"), Path("/usr/sbin/policy-rc.d.tak-server")
    if os.access(policy, os.X_OK) and subprocess.call([policy, "nginx", "start"]) == 101:
        yield
        return
    if policy.exists():
        policy.rename(saved)
    try:
        policy.write_text("#!/bin/sh\nexit 101\n")
        policy.chmod(0o755)
        yield
    finally:
        policy.unlink(missing_ok=True)
        if saved.exists():
            saved.rename(policy)


def _install_debs():
    missing = [name for name in DEBS if not _has_deb(name)]
    if not missing:
        return
    new = [name for name in UNITS if not _has_deb(name)]
    apt = ["apt-get", "--quiet", "--yes", "--option=DPkg::Lock::Timeout=600"]
    variables = {**os.environ, "PATH": PATH, "DEBIAN_FRONTEND": "noninteractive"}
    # If the update fails, the old lists may do.
    subprocess.run([*apt, "update"], env=variables)
    with _services_denied():
        install = [*apt, "install", "--no-install-recommends", *missing]
        subprocess.run(install, env=variables, check=True)
    if shutil.which("systemctl"):
        for name in filter(_has_deb, new):
            subprocess.run(["systemctl", "disable", UNITS[name]], capture_output=True)


def _install(server):
    if server == "opentakserver":
        _install_debs()
    folder = environment(server)
    if not (folder / "complete").exists():
        print(f"Installing {server} into {folder}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        pip = [folder / "bin/pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--no-deps", *_pins(server)], check=True)
        (folder / "complete").touch()


def main():
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for server in ("taky", "lora-lab", "opentakserver"):
            if why := obstacle(server):
                print(f"Not installed: {why}", file=sys.stderr)
            else:
                _install(server)


if __name__ == "__main__":
    main()
