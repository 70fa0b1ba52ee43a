"""The calls under `/Marti/api/groups`, over TLS with a client certificate."""

import contextlib
import json

from cryptography import x509

from ..web_mock import WebMock
from .accounts import OUT

PORT = 8443


class ChannelsApi(WebMock):
    """With `demands_a_channel`, it refuses a choice in which none is active."""

    def __init__(self, host, context, router, holder_of):
        self._context, self._router, self._holder_of = context, router, holder_of
        self.demands_a_channel = False
        super().__init__(host, ("", PORT))

    def finish_request(self, stream, source):
        with contextlib.suppress(OSError):
            with self._context.wrap_socket(stream, server_side=True) as secured:
                super().finish_request(secured, source)

    def answer(self, request):
        shown = x509.load_der_x509_certificate(request.connection.getpeercert(binary_form=True))
        holder = self._holder_of(shown)
        match request.command, request.route.removeprefix("/Marti/api/groups/"):
            case "GET", "groupCacheEnabled":
                request.reply(200, _envelope("java.lang.Boolean", True))
            case "GET", "all":
                self._list(request, holder)
            case "PUT", "active":
                _reply_empty(request, self._choose(request, holder))
            case _:
                _reply_empty(request, 404)

    def _list(self, request, holder):
        rights, active = holder.account.rights, holder.rights_in_use()
        positions = list(dict.fromkeys(channel for channel, _ in rights))
        if request.query.get("useCache") != "true":
            rights = active = [right for right in rights if right[1] == OUT]
        rows = [
            {
                "name": channel,
                "direction": direction,
                "created": "2024-05-01",
                "type": "SYSTEM",
                "bitpos": positions.index(channel),
                "active": (channel, direction) in active,
            }
            for channel, direction in rights
        ]
        if request.query.get("sendLatestSA") == "true":
            for connection in self._router.connections.copy():
                if connection.holder.account is holder.account:
                    self._router.replay_positions(connection)
        request.reply(200, _envelope("com.bbn.marti.remote.groups.Group", rows))

    def _choose(self, request, holder):
        """Gives the status of the answer. The rows replace the account's whole choice."""
        if request.headers.get_content_type() != "application/json":
            return 415
        rows, chooser = json.loads(request.body), request.query.get("clientUid")
        active = {(row["name"], row["direction"]) for row in rows if row.get("active", True)}
        if self.demands_a_channel and not active:
            return 400
        self._router.choose_channels(
            holder.account, active, lambda connection: chooser not in (None, connection.uid)
        )
        return 200


def _envelope(kind, data):
    return {"version": "3", "type": kind, "data": data, "nodeId": "mock"}


def _reply_empty(request, status):
    request.send_response(status)
    request.send_header("Content-Length", "0")
    request.end_headers()
