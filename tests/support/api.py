"""A client of a running node's API, written without any of Picket's code.

It keeps to the standard library, since the Bluetooth lab's guest imports it.
"""

import json
import os
import socket
from pathlib import Path

from .waiting import TIMEOUT


class ApiError(Exception):
    def __init__(self, code, message):
        super().__init__(f"{code}: {message}")
        self.code, self.message = code, message


def request(name, /, **arguments):
    return {"call": name, "arguments": arguments}


def outcome(answer):
    """The result in an answer. An error is raised."""
    if "error" in answer:
        raise ApiError(answer["error"]["code"], answer["error"]["message"])
    return answer["ok"]


class Api:
    """Each call has a connection of its own, so one client outlasts the node's restarts."""

    def __init__(self, data):
        self._data = data

    @property
    def path(self):
        address = self._data / "picket.address"
        return Path(address.read_text()) if address.exists() else self._data / "picket.sock"

    def connect(self):
        # A path into another mount namespace can be too long for a socket's address.
        folder = os.open(self.path.parent, os.O_PATH)
        connection = socket.socket(socket.AF_UNIX)
        try:
            connection.connect(f"/proc/self/fd/{folder}/{self.path.name}")
        except OSError:
            connection.close()
            raise
        finally:
            os.close(folder)
        connection.settimeout(TIMEOUT)
        return connection

    def call(self, name, /, **arguments):
        with self.connect() as connection, connection.makefile("rb") as answers:
            connection.sendall(json.dumps(request(name, **arguments)).encode() + b"\n")
            return outcome(json.loads(answers.readline()))

    def execute(self, kind, /, **fields):
        return self.call("execute", command={"type": kind, **fields})

    def history(self):
        """Every message of every room, oldest first."""
        messages = []
        while page := self.call("history", after=messages[-1]["seq"] if messages else 0):
            messages += page
        return messages
