"""A TAK device made of pytak's own transport and workers."""

import asyncio
from configparser import ConfigParser

import pytak

from .waiting import TIMEOUT

SA_URL = "udp://239.2.3.1:6969"


def _config(host, url, protobuf):
    parser = ConfigParser()
    parser["peer"] = {
        "COT_URL": url,
        "TAK_PROTO": str(int(protobuf)),
        "PYTAK_MULTICAST_LOCAL_ADDR": host.addresses["eth0"],
    }
    return parser["peer"]


def send(host, events, *, protobuf, url=SA_URL):
    async def run():
        config = _config(host, url.replace("udp:", "udp+wo:"), protobuf)
        _, writer = await pytak.protocol_factory(config)
        worker = pytak.TXWorker(asyncio.Queue(), config, writer)
        for event in events:
            await worker.send_data(event if isinstance(event, bytes) else event.encode())
            await asyncio.sleep(0.005)
        writer.close()

    with host.inside():
        asyncio.run(run())


def receive(host, wanted, *, protobuf):
    """The first thing that pytak hears on the SA group for which `wanted` holds."""

    async def run():
        config = _config(host, SA_URL, protobuf)
        reader, _ = await pytak.protocol_factory(config)
        worker = pytak.RXWorker(asyncio.Queue(), config, reader)
        while not wanted(heard := await worker.readcot()):
            pass
        return heard

    with host.inside():
        return asyncio.run(asyncio.wait_for(run(), TIMEOUT))
