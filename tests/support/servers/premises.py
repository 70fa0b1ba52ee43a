"""The host, the state folder and the processes of one server."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from ..network import Host, Switch
from ..waiting import eventually
from . import install

# For each step. RabbitMQ is slow to start on a busy machine.
START_SECONDS = 180


class Premises:
    """A host on a segment of its own, `wan`. Only what is plugged into that can reach it."""

    def __init__(self, server):
        if why := install.lack(server):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"NOT TESTED: {why}")
        self.programs = install.environment(server) / "bin"
        self.host, self.wan = Host(), Switch("198.51.100")
        self.address = self.wan.plug(self.host)
        # Not among pytest's folders, which the services' own users may not enter.
        self.folder = Path(tempfile.mkdtemp(prefix="tak-server-")).resolve()
        self.folder.chmod(0o711)
        self.logs = self.subfolder("logs")
        self.variables = {
            "PATH": install.PATH,
            "HOME": self.folder,
            "LANG": "C.UTF-8",
            "PYTHONUNBUFFERED": "1",
        }
        self._processes = {}

    def subfolder(self, name, owner=None):
        (path := self.folder / name).mkdir(0o700)
        if owner:
            shutil.chown(path, owner, owner)
        return path

    def attempt(self, *command):
        return self.host.run(*command, cwd=self.folder, env=self.variables, text=True)

    def run(self, *command):
        done = self.attempt(*command)
        assert done.returncode == 0, f"{command}:\n{done.stdout}{done.stderr}"

    def spawn(self, name, *command, cwd=None, **variables):
        with (self.logs / f"{name}.log").open("ab") as log:
            self._processes[name] = self.host.spawn(
                *command,
                cwd=cwd or self.folder,
                env={**self.variables, **variables},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def freeze(self, name):
        """Its connections stay open, and nothing reads them."""
        os.killpg(self._processes[name].pid, signal.SIGSTOP)

    def kill(self, name):
        process = self._processes.pop(name)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def wait(self, *ports, until=lambda: True):
        def is_ready():
            for name, process in self._processes.items():
                assert process.poll() is None, f"{name} ended:\n{self._tail(name)}"
            return self._listening() >= set(ports) and until()

        eventually(is_ready, f"the server to be ready {ports}", START_SECONDS)

    def _listening(self):
        """Asks the kernel, because a trial connection would count as a client."""
        rows = map(str.split, Path(f"/proc/{self.host.pid}/net/tcp").read_text().splitlines())
        return {int(row[1][-4:], 16) for row in rows if row[3] == "0A"}

    def _tail(self, name):
        return (self.logs / f"{name}.log").read_text(errors="replace")[-3000:]

    def close(self):
        """Prints the end of each log, which pytest shows if a test has failed."""
        for name in self._processes:
            print(f"--- {name}\n{self._tail(name)}")
        self.host.close()
        self.wan.close()
        shutil.rmtree(self.folder, ignore_errors=True)
