"""The server's host and ports, and what a test does as its administrator."""

import collections

from .. import pki
from ..mock_server import EnrolmentServer, StreamServer
from ..network import Host, Switch
from ..pytak_client import PytakClient, tls_options
from ..waiting import eventually
from .accounts import Account, Holder
from .channels_api import ChannelsApi
from .router import Connection, Router


class _Stream(StreamServer):
    def __init__(self, host, context, router, holder_of):
        self._router, self._holder_of = router, holder_of
        super().__init__(host, context)

    def _open(self, certificate):
        holder, is_tls = self._holder_of(certificate), bool(self._context)
        connection = Connection(self._router, certificate, holder, offers_protobuf=is_tls)
        self._router.add(connection)
        return connection

    def _turn(self, is_called):
        super()._turn(is_called)
        self._router.handle_timeout()


class _Enrolment(EnrolmentServer):
    def __init__(self, host, context, authority, password):
        # By each certificate that it has signed, the parameters of the request.
        self.queries = {}
        super().__init__(host, context, authority, password)

    def sign(self, request, query):
        certificate = super().sign(request, query)
        self.queries[certificate] = query
        return certificate


class TakServer:
    """Routes events between its clients, enrols them, and serves their channels.

    `connect` is TLS and offers protobuf. `plain_connect` is TCP and keeps to XML.
    An account exists once it is named, with the default channel. Give it others with
    `add_account` before it connects. Every account has the same `password`.
    """

    password = "field-password"

    def __init__(self, folder):
        folder.mkdir()
        self._folder, self._users = folder, []
        self._accounts = collections.defaultdict(Account)
        self.host, self.wan = Host(), Switch("198.51.100")
        self.address = self.wan.plug(self.host)
        self.authority, self.router = pki.Authority.new("TAK CA"), Router()

        identity = self.authority.issue("takserver")
        mutual = identity.server_context(folder, wants_certificate=True)
        one_way = identity.server_context(folder, wants_certificate=False)
        self._streams = [
            _Stream(self.host, context, self.router, self._holder_of) for context in (mutual, None)
        ]
        self.connect, self.plain_connect = (stream.connect for stream in self._streams)
        self._enrolment = _Enrolment(self.host, one_way, self.authority, self.password)
        self.channels_api = ChannelsApi(self.host, mutual, self.router, self._holder_of)

    def _holder_of(self, certificate):
        account = self._accounts[certificate and pki.common_name(certificate)]
        query = self._enrolment.queries.get(certificate, {})
        return Holder(account, query.get("clientUid"), "version" in query)

    def add_account(self, name, channels, receive_only=()):
        self._accounts[name] = Account(channels, receive_only)
        return self._accounts[name]

    def force_channels(self, account, *channels):
        """Makes only these active, and tells all of the account's connections."""
        active = [right for right in account.rights if right[0] in channels]
        self.router.choose_channels(account, active, lambda connection: True)

    def enrol(self, node, account):
        """Has a `picketd` enrol. Its host must be plugged into `wan`."""
        trust = ["--fingerprint", pki.fingerprint(self.authority.certificate)]
        node.do("enroll", self.connect, "--user", account, *trust, typed=self.password)

    def log_on(self, callsign="USER", channels=None):
        """A pytak client with an account of its own. The server has bound it when this returns."""
        if channels:
            self.add_account(callsign, channels)
        identity = self.authority.issue(callsign)
        options = {
            "COT_URL": f"tls://{self.address}:{self._streams[0].port}",
            **tls_options(*identity.files(self._folder)),
        }
        self._users.append(user := PytakClient(self.host, callsign, options))
        user.report()
        user.connection = self.wait_for_route(
            callsign, lambda connection: connection.certificate == identity.certificate
        )
        return user

    def log_off(self, user):
        self._users.remove(user)
        user.close()
        eventually(lambda: user.connection.is_over, f"the server to miss {user.callsign}")

    def route(self, callsign):
        """The connection that gets what is addressed to a callsign, or `None`."""
        return self.router.routes.get(("callsign", callsign))

    def wait_for_route(self, callsign, where=lambda connection: True):
        def find():
            connection = self.route(callsign)
            return connection if connection and where(connection) else None

        return eventually(find, f"the server to have a route to {callsign}")

    def connections(self):
        """All that it has ever had, open or closed."""
        return [connection for stream in self._streams for connection in stream.sessions.copy()]

    def repeated_alert(self, uid):
        """The type of an alert that it is repeating, or `None`."""
        found = self.router.alerts.get(uid)
        return found and found[0].get("type")

    def close(self):
        for part in (*self._users, *self._streams, self._enrolment, self.channels_api):
            part.close()
        self.host.close()
        self.wan.close()
