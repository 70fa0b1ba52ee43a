"""`picketd wipe`. The operator's walk has the window's."""

import os

from support.daemon import settings


def test_it_erases_one_stopped_node_and_only_when_told_to(programs, start_daemon, laptop, tmp_path):
    environment = {**os.environ, "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
    environment["XDG_CONFIG_HOME"] = str(tmp_path / "config")
    (another := tmp_path / "config/picket/picket.toml").parent.mkdir(parents=True)
    another.write_text(settings("OTHER"))
    node = start_daemon(laptop, settings(more=""), environment=environment)
    node.do("token", "new", "script")
    data = node.folder / "data"

    def held():
        return {path.name for path in data.iterdir() if path.suffix != ".lock"}

    assert "another Picket is using" in node.call("wipe", "--yes").stderr
    node.process.terminate()
    node.process.wait()
    before = held()
    assert "add --yes" in node.call("wipe").stderr
    half = (programs / "picketd", f"--data-dir={data}", "wipe", "--yes")
    assert "give both" in laptop.run(*half, env=environment, text=True).stderr
    assert held() == before and "picket.db" in before

    assert "Erased" in node.do("wipe", "--yes")
    assert held() == set() and not (node.folder / "picket.toml").exists()
    assert another.exists()
