"""A streaming client made of pytak's own transport and workers, on a thread of its own."""

import asyncio
import contextlib
import threading
from configparser import ConfigParser

import pytak

from . import events
from .waiting import TIMEOUT, eventually
from .wire import Message

# Servers know a client by a report that has these.
_ABOUT = '<takv device="test" platform="pytak" os="Linux" version="1"/><status battery="80"/>'


def tls_options(certificate, key, authority):
    """pytak checks the server's chain, but like ATAK not its name."""
    return {
        "PYTAK_TLS_CLIENT_CERT": certificate,
        "PYTAK_TLS_CLIENT_KEY": key,
        "PYTAK_TLS_CLIENT_CAFILE": authority,
        "PYTAK_TLS_DONT_CHECK_HOSTNAME": 1,
    }


class PytakClient:
    """It sends nothing until it is told to. `options` are pytak's own settings."""

    def __init__(self, host, callsign, options):
        self.callsign, self.uid, self.is_closed = callsign, f"{callsign}-uid", False
        self._received, self._loop = [], asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        with host.inside():
            self._thread.start()
        parser = ConfigParser()
        parser["client"] = {"TAK_PROTO": "0", **options}
        try:
            self._call(self._connect(parser["client"]))
        except OSError:
            self._stop()
            raise

    def _call(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(TIMEOUT)

    async def _connect(self, config):
        reader, self._writer = await pytak.protocol_factory(config)
        self._sender = pytak.TXWorker(asyncio.Queue(), config, self._writer)
        receiver = pytak.RXWorker(asyncio.Queue(), config, reader)
        self._reading = asyncio.create_task(self._read(receiver))

    async def _read(self, receiver):
        with contextlib.suppress(OSError):
            while data := await receiver.readcot():
                self._received.append(data.strip())
        self.is_closed = True

    def send(self, *messages):
        for message in messages:
            self._call(self._sender.send_data(message.encode()))

    def report(self, lat=46.5, lon=8.0, **options):
        self.send(events.device(self.callsign, lat, lon, _ABOUT, **options))
        return self

    def heard(self, uid=None, cot_type=None):
        return [
            message
            for message in map(Message, self._received.copy())
            if uid in (None, message.uid) and cot_type in (None, message.type)
        ]

    def hear(self, uid=None, cot_type=None, where=lambda message: True):
        """The first such message, whether it has come already or is yet to."""
        what = f"{self.callsign} to hear {uid or cot_type}"
        return eventually(lambda: next(filter(where, self.heard(uid, cot_type)), None), what)

    def has_heard_of(self, text):
        return any(text.encode() in data for data in self._received.copy())

    def chat(self, to, text):
        """Sends a direct message whose id is its text, and gives the event's uid."""
        self.send(events.direct_chat(self.callsign, to, text, text))
        return f"GeoChat.{self.uid}.{to.uid}.{text}"

    def chat_to_all(self, text):
        self.send(events.all_chat(self.callsign, text, text))
        return f"GeoChat.{self.uid}.{events.ALL_CHAT}.{text}"

    def raise_alert(self):
        self.send(events.alert(self.callsign, 46.5, 8.0))
        return f"{self.uid}-9-1-1"

    def mark(self, name, cot_type="a-h-G", lat=46.5, lon=8.0):
        self.send(events.marker(name, cot_type, lat, lon))
        return f"{name}-uid"

    def close(self):
        async def hang_up():
            self._writer.transport.abort()
            await self._reading

        if not self._loop.is_closed():
            self._call(hang_up())
            self._stop()

    def _stop(self):
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
