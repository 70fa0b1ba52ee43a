"""A host with mounts of its own, for disks that are full or cannot be written."""

import shutil
import subprocess
from pathlib import Path

from .network import Host

_SMALL_BYTES = 8 << 20


class MountingHost(Host):
    """Only its programs see what it mounts, and that goes when they do."""

    def __init__(self):
        self._mounts = subprocess.Popen(
            ["unshare", "--mount", "--propagation=private", "sh", "-c", "echo; exec cat"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._mounts.stdout.readline(), "no mount namespace; run `cargo xtask test`"
        # Without `--root`, entering would leave any chroot that the tests run in.
        self._enter = ["nsenter", f"--target={self._mounts.pid}", "--mount", "--root", "--wd"]
        super().__init__()

    def run(self, *command, **options):
        return super().run(*self._enter, *command, **options)

    def spawn(self, *command, **options):
        return super().spawn(*self._enter, *command, **options)

    def view(self, path):
        return Path(f"/proc/{self._mounts.pid}/root{path}")

    def _mount(self, *words):
        done = self.run("mount", "--no-mtab", *words, text=True)
        assert done.returncode == 0, done.stderr

    def add_small_disk(self, folder):
        Path(folder).mkdir(parents=True, exist_ok=True)
        self._mount("-t", "tmpfs", "-o", f"size={_SMALL_BYTES},mode=700", "small", folder)

    def fill(self, folder):
        """Takes all the room that is left on a small disk. Gives the file to delete."""
        filler = self.view(folder) / "filler"
        room = shutil.disk_usage(filler.parent)
        assert room.total == _SMALL_BYTES, f"{folder} is not a small disk"
        filler.write_bytes(bytes(room.free))
        return filler

    def make_read_only(self, path):
        """A mode would not do, since root ignores it."""
        self._mount("--bind", "-o", "ro", path, path)

    def close(self):
        super().close()
        self._mounts.communicate()
