"""What a node's database holds, for tests of what is on disk. Others ask the API."""

import contextlib
import sqlite3
import tempfile
from pathlib import Path


def rows(data, query):
    """Asks a copy, so that the node's own files are never locked, repaired or checkpointed."""
    for tries_left in reversed(range(5)):
        with tempfile.TemporaryDirectory() as scratch:
            for name in ("picket.db", "picket.db-wal"):
                with contextlib.suppress(FileNotFoundError):
                    Path(scratch, name).write_bytes((data / name).read_bytes())
            with contextlib.closing(sqlite3.connect(Path(scratch, "picket.db"))) as copy:
                try:
                    return copy.execute(query).fetchall()
                except sqlite3.DatabaseError:
                    # A copy that was made during a checkpoint is torn.
                    if not tries_left:
                        raise


def chat(data):
    return [text for (text,) in rows(data, "SELECT text FROM message ORDER BY seq")]


def alerts(data):
    return dict(rows(data, "SELECT uid, state FROM alert"))
