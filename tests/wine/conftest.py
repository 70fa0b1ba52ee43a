"""Fixtures: the Windows packages, and a laptop with Wine to try them on."""

import os
import subprocess
import zipfile
from pathlib import Path

import pytest

from support.wine import Windows, WindowsNode


def package(pattern):
    assert "PICKET_WINDOWS" in os.environ, "run these tests with `cargo xtask windows`"
    found = [*Path(os.environ["PICKET_WINDOWS"]).glob(f"picket-*-windows-x86_64{pattern}")]
    assert len(found) == 1, f"PICKET_WINDOWS must hold one {pattern}"
    return found[0]


@pytest.fixture(scope="session")
def setup():
    return package("-setup.exe")


@pytest.fixture(scope="session")
def portable(tmp_path_factory):
    """The zip's folder, unpacked to a path that is not plain."""
    folder = tmp_path_factory.mktemp("portable") / "Zoë's stick"
    with zipfile.ZipFile(package(".zip")) as archive:
        archive.extractall(folder)
    return folder / "Picket"


@pytest.fixture(scope="session")
def probe(tmp_path_factory):
    built, source = (
        tmp_path_factory.mktemp("probe") / "probe.exe",
        Path(__file__).parent / "probe.c",
    )
    subprocess.run(["x86_64-w64-mingw32-gcc", "-Wall", source, "-o", built], check=True)
    return built


@pytest.fixture
def windows(make, lan, probe, tmp_path):
    host = make(Windows, tmp_path / "windows", probe)
    lan.plug(host)
    host.boot()
    return host


@pytest.fixture
def install(windows, setup):
    """Runs the installer, and gives the installed node with these settings."""

    def install(text=""):
        windows.do(setup, "/S")
        return WindowsNode(windows, text)

    return install


@pytest.fixture
def unpack(windows, portable):
    """The same for the portable zip, which is quicker."""
    return lambda text="": WindowsNode(windows, text, portable / "picketd.exe")
