"""The cache of online tiles, through the API."""

import base64
import contextlib
import sqlite3

from support.tiles import TileServer, chequer

TILE = (3, 4, 5)


def test_an_expired_tile_is_asked_for_on_condition_and_an_older_cache_still_opens(
    make, laptop, node
):
    server = make(TileServer, laptop)
    source = {"name": "Chequers", "url": server.template, "maxZoom": 18, "attribution": None}
    node.api.call("change_layers", command={"type": "addSource", **source})

    def shows_the_tile():
        [layer] = node.wait_until(lambda: node.status()["layers"], "the layer")
        tile = node.api.call("tile", layer=layer["id"], set=0, at=TILE)
        return base64.b64decode(tile) == chequer(*TILE)

    def restart_after(sql):
        node.process.terminate()
        node.process.wait()
        [path] = (node.folder / "data").rglob("cache.db")
        with contextlib.closing(sqlite3.connect(path)) as cache:
            cache.executescript(sql)
        node.start()

    node.wait_until(shows_the_tile, "the tile")
    restart_after("UPDATE tile SET fetched = 0")
    assert shows_the_tile() and shows_the_tile()
    assert (server.asked, server.unchanged) == ([TILE] * 2, [TILE])

    # This is the store of version 1.
    restart_after(
        "ALTER TABLE tile DROP etag; ALTER TABLE tile DROP modified; PRAGMA user_version = 1"
    )
    assert shows_the_tile() and len(server.asked) == 2
