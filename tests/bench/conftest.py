"""Benchmarks. Each figure stands beside a baseline from the same run; a missed target is shown,
and is no failure. What fails here is work that was not done, such as an event that never came."""

import json
import os

import pytest

from support.figures import Table
from support.network import Host
from support.rigs import Rig

_TABLE = Table()


@pytest.fixture
def table():
    return _TABLE


@pytest.fixture
def load(programs):
    """Runs `picket-bench`, which holds the load and the baselines, and gives its figures."""

    def load(host, *words):
        done = host.run(programs / "picket-bench", *map(str, words), text=True, timeout=900)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return load


@pytest.fixture
def new_rig(programs, tmp_path_factory):
    return lambda: Rig(Host(), programs, tmp_path_factory.mktemp("rig"))


def pytest_terminal_summary(terminalreporter):
    if _TABLE.rows:
        terminalreporter.section(f"figures, on {os.cpu_count()} cores")
        terminalreporter.write_line(str(_TABLE))
