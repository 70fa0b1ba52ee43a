"""A plain TAK server that can be stopped and started, and that records all that it is sent."""

from .mock_server import StreamServer
from .network import Host, Switch
from .waiting import eventually

PORT = 8087


class RestartableServer(StreamServer):
    """It answers pings and relays nothing. While it is stopped, its host refuses connections."""

    def __init__(self):
        self.host, self.wan = Host(), Switch("198.51.100")
        self.connect = f"{self.wan.plug(self.host)}:{PORT}:tcp"
        self._context, self._options, self.sessions = None, (), []
        self._earlier = []
        self.start()

    def start(self):
        self._earlier += self.sessions
        self.sessions = []
        self._start(self.host, self.host.listen(PORT))

    def stop(self):
        super().close()
        for session in self.sessions:
            session.is_over = True

    def session_of(self, device):
        """The latest connection whose first report was the device's, which is how servers tell."""

        def is_its_own(session):
            return [report.uid for report in session.heard("a-f-G-U-C")[:1]] == [device.uid]

        what = f"{device.callsign} to have a connection to the server"
        return eventually(lambda: list(filter(is_its_own, self.sessions)), what)[-1]

    def heard(self, cot_type):
        """On any connection, in any run."""
        sessions = self._earlier + self.sessions
        return [message for session in sessions for message in session.heard(cot_type)]

    def close(self):
        self.stop()
        self.host.close()
        self.wan.close()
