"""A pretend Windows laptop: a host with a Wine prefix of its own, and `picketd.exe` on it."""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from .api import Api, outcome, request
from .daemon import Daemon
from .network import Host
from .waiting import TIMEOUT, eventually

# What a program that has a file open lets others do.
SHARE_READ, SHARE_WRITE = 1, 2

# The persistence of an entry in Credential Manager.
THIS_COMPUTER, ROAMING = 2, 3


def _link_or_copy(source, target):
    """Wine's own programs take 700 MB, and nothing changes them."""
    (os.link if "/drive_c/windows/" in source else shutil.copy2)(source, target)


class Windows(Host):
    """`probe` is `wine/probe.c`, built. Paths are Linux's, except in `name_of`'s results."""

    def __init__(self, folder, probe):
        super().__init__()
        self.prefix, self.probe = folder / "prefix", probe
        self.drive = self.prefix / "drive_c"
        template = os.environ["WINEPREFIX"]
        shutil.copytree(template, self.prefix, symlinks=True, copy_function=_link_or_copy)
        [app_data] = self.drive.glob("users/*/AppData/Local")
        self.local, self.roaming = app_data, app_data.with_name("Roaming")
        self.installed = self.local / "Programs" / "Picket"
        self.environment = {**os.environ, "WINEPREFIX": str(self.prefix), "LC_ALL": "C.UTF-8"}

    def boot(self):
        """The server holds every socket, so it must start inside the host."""
        with self.inside():
            subprocess.run(["wineserver", "--persistent"], env=self.environment, check=True)
        self.do("cmd", "/c", "exit")

    def close(self):
        for option in "--kill", "--wait":
            self.run("wineserver", option, env=self.environment)
        super().close()

    def name_of(self, path):
        """What Windows programs call `path`."""
        if path.is_relative_to(self.drive):
            return "C:\\" + str(path.relative_to(self.drive)).replace("/", "\\")
        return "Z:" + str(path).replace("/", "\\")

    def call(self, program, *words, typed=""):
        if isinstance(program, Path):
            program = self.name_of(program)
        # Not pipes, which Wine's desktop would inherit and keep open after the program has ended.
        with (
            tempfile.TemporaryFile("w+") as out,
            tempfile.TemporaryFile("w+") as err,
            self.inside(),
        ):
            options = {"env": self.environment, "stdout": out, "stderr": err, "timeout": 120}
            done = subprocess.run(["wine", program, *words], input=typed.encode(), **options)
            out.seek(0)
            err.seek(0)
            done.stdout, done.stderr = out.read(), err.read()
        return done

    def do(self, program, *words, **options):
        """For a program that must succeed. Gives what it prints."""
        done = self.call(program, *words, **options)
        assert done.returncode == 0, done
        return done.stdout

    def uninstall(self, *flags):
        """Gives the exit code. Run in place, it could not delete itself; without `_?`, it forks."""
        with tempfile.TemporaryDirectory(dir=self.drive) as folder:
            copy = Path(shutil.copy(self.installed / "uninstall.exe", folder))
            return self.call(copy, "/S", *flags, f"_?={self.name_of(self.installed)}").returncode

    def registry(self, key):
        """The values of a key, by name, or `None` if there is no such key."""
        done = self.call("reg", "query", key)
        rows = (line.split("    ") for line in done.stdout.splitlines() if line.startswith(" "))
        return None if done.returncode else {name: value for _, name, _, value in rows}

    def set_registry(self, key, name, value):
        """`name` is `None` for the key's default value."""
        kind = "REG_DWORD" if isinstance(value, int) else "REG_SZ"
        named = ["/v", name] if name else ["/ve"]
        self.do("reg", "add", key, *named, "/t", kind, "/d", str(value), "/f")

    def credentials(self, persistence=0):
        """The persistence of each entry in Credential Manager. With one given, all get that."""
        lines = self.do(self.probe, "credentials", str(persistence)).splitlines()
        return {line[2:]: int(line[0]) for line in lines}

    @contextlib.contextmanager
    def holding(self, path, sharing):
        """Another program has the file open during this block."""
        command = ["wine", self.probe, "hold", self.name_of(path), str(sharing)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with self.spawn(*command, env=self.environment, **pipes) as holder:
            assert holder.stdout.readline().strip() == b"held"
            yield

    def stand_in(self, path):
        """Puts a program at `path` that does nothing but add to `calls`."""
        path.unlink(missing_ok=True)
        shutil.copy(self.probe, path)
        self.environment["WINEDLLOVERRIDES"] += f";{path.name}=n"

    def calls(self):
        """The command lines of the stand-ins since the last call."""
        lines = (file := self.drive / "calls.txt").read_text().splitlines()
        file.unlink()
        return lines


class _PipeApi(Api):
    def __init__(self, node):
        self._node = node

    def call(self, name, /, **arguments):
        host, line = self._node.host, json.dumps(request(name, **arguments)) + "\n"
        return outcome(json.loads(host.do(host.probe, "call", self._node.pipe, typed=line)))


class WindowsNode(Daemon):
    """`picketd.exe`, with the user's usual folders. It does not run until `start`."""

    def __init__(self, host, text, program=None):
        self.host, self.folder, self.environment = host, host.prefix.parent, host.environment
        self.program = program or host.installed / "picketd.exe"
        self.data = host.local / "Picket" / "data"
        self.settings_file = host.roaming / "Picket" / "config" / "picket.toml"
        self.settings_file.parent.mkdir(parents=True, exist_ok=True)
        self.settings_file.write_text(text, newline="\r\n")

    def command(self, *words):
        return ["wine", self.host.name_of(self.program), *words]

    @property
    def api(self):
        return _PipeApi(self)

    @property
    def pipe(self):
        return (self.data / "picket.address").read_text()

    def signal(self, event):
        """Sends one of the console's events, and gives the exit code."""
        self.host.call(self.host.probe, "signal", self.pipe, str(event))
        return self.process.wait(TIMEOUT)

    def stop(self):
        ctrl_c = 0
        assert self.signal(ctrl_c) == 0, self.log
        # Wine's server learns of the end a moment later.
        eventually(lambda: "picketd" not in self.host.do("tasklist"), "picketd.exe to end")
