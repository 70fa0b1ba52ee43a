"""The real Picket window, on a screen of its own, driven through WebDriver."""

import base64
import contextlib
import http.client
import json
import os
import signal
import subprocess
from pathlib import Path

from .bus import start_bus
from .waiting import eventually

_PORT = 4444
_ELEMENT = "element-6066-11e4-a52e-4f735466cecf"

ENTER = "\ue007"
ESCAPE = "\ue00c"


class DriverError(Exception):
    pass


def _despite_redrawing(step):
    """Takes a step again if the page replaced its element in the middle of it."""
    for _ in range(5):
        try:
            return step()
        except DriverError as error:
            if "stale element reference" not in str(error):
                raise
    return step()


def _selector(target):
    """A bare word is a test id; anything else is CSS."""
    return f'[data-testid="{target}"]' if target.replace("-", "").isalnum() else target


class Window:
    _call_script = """const [name, values, done] = arguments;
        window.__TAURI_INTERNALS__.invoke("call", { name, arguments: values })
            .then((ok) => done({ ok }), done)"""

    def __init__(self, host, binary, folder, environment=None, arguments=None):
        self.host, self._binary, self.folder = host, Path(binary), Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        own_folders = [f"--config={folder}/picket.toml", f"--data-dir={folder}/data"]
        self.arguments = own_folders if arguments is None else arguments
        self.log = self.folder / "window.log"
        self.environment = {
            **start_bus(host, self.folder),
            "DISPLAY": self._start_screen(),
            "GDK_BACKEND": "x11",
            "NO_AT_BRIDGE": "1",
            "TAURI_WEBVIEW_AUTOMATION": "true",
            **(environment or {}),
        }
        self.open()

    def _start_screen(self):
        # With only an abstract socket, the display exists in this host alone.
        options = "-displayfd 1 -nolisten unix -screen 0 1280x720x24".split()
        screen = self.host.spawn(
            "Xvfb", *options, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        return ":" + screen.stdout.readline().decode().strip()

    def open(self):
        options = {"binary": str(self._binary), "args": self.arguments}
        self._start_driver("WebKitWebDriver", {"webkitgtk:browserOptions": options})

    def _start_driver(self, program, capabilities):
        with self.log.open("ab") as log:
            self._driver = self.host.spawn(
                program, f"--port={_PORT}", env=self.environment, stdout=log, stderr=log
            )
        self._session = ""
        eventually(self._driver_answers, program)
        session = self._call("POST", "/session", {"capabilities": {"alwaysMatch": capabilities}})
        self._session = f"/session/{session['sessionId']}"

    @property
    def group(self):
        """The process group of WebDriver and the app."""
        return self._driver.pid

    def kill(self):
        """Ends the app as a crash would. `open` starts it again on the same data."""
        os.killpg(self._driver.pid, signal.SIGKILL)
        self._driver.wait()
        # The app keeps its data folder and its ports until its last thread has gone.
        living = ["pgrep", "--lightweight", "--pgroup", str(self.group), "--runstates", "D,R,S,T"]
        eventually(lambda: not self.host.run(*living).stdout, "Picket to die")

    def kill_page(self):
        """Ends only the process that draws the page. WebDriver does not outlast that."""
        group = str(self._driver.pid)
        subprocess.run(["pkill", "-KILL", "-g", group, "-f", "WebKitWebProcess"], check=True)

    def freeze(self):
        """Stops the app, while the system goes on accepting connections for it."""
        os.killpg(self._driver.pid, signal.SIGSTOP)

    @contextlib.contextmanager
    def hidden(self):
        """Takes the window off the screen, as minimising it would."""

        def xdotool(*words):
            return self.host.run("xdotool", *words, env=self.environment, check=True).stdout

        [handle] = xdotool("search", "--sync", "--onlyvisible", "--name", "^Picket").split()
        xdotool("windowunmap", "--sync", handle)
        eventually(lambda: self.script("return document.hidden"), "the window to hide")
        yield
        xdotool("windowmap", "--sync", handle)
        eventually(lambda: not self.script("return document.hidden"), "the window to return")

    def _driver_answers(self):
        with contextlib.suppress(ConnectionError):
            return self._call("GET", "/status")

    def _call(self, method, path, body=None):
        with contextlib.closing(
            http.client.HTTPConnection("127.0.0.1", _PORT, timeout=120)
        ) as link:
            with self.host.inside():
                link.connect()
            link.request(method, self._session + path, None if body is None else json.dumps(body))
            response = link.getresponse()
            value = json.load(response)["value"]
        if response.status != 200:
            raise DriverError(f"{method} {path}: {value}")
        return value

    def script(self, source, *arguments):
        return self._call("POST", "/execute/sync", {"script": source, "args": list(arguments)})

    def await_script(self, source, *arguments):
        """The script's last argument is the function that takes its result."""
        return self._call("POST", "/execute/async", {"script": source, "args": list(arguments)})

    def texts(self, target):
        source = (
            "return [...document.querySelectorAll(arguments[0])].map((found) => found.innerText)"
        )
        return [(text or "").strip() for text in self.script(source, _selector(target))]

    def attribute(self, target, name):
        source = "return document.querySelector(arguments[0])?.getAttribute(arguments[1]) ?? null"
        return self.script(source, _selector(target), name)

    def find(self, target, text=""):
        """Waits for an element that shows `text`."""
        source = """return [...document.querySelectorAll(arguments[0])]
            .find((found) => (found.innerText ?? "").includes(arguments[1])) ?? null"""

        def look():
            return _despite_redrawing(lambda: self.script(source, _selector(target), text))

        try:
            return eventually(look, target)[_ELEMENT]
        except AssertionError:
            raise AssertionError(f"no {target} shows {text!r}: {self.texts(target)}") from None

    def wait_gone(self, target, text=""):
        eventually(
            lambda: all(text not in shown for shown in self.texts(target)), f"{target} {text} to go"
        )

    def click(self, target, text=""):
        _despite_redrawing(
            lambda: self._call("POST", f"/element/{self.find(target, text)}/click", {})
        )

    def type(self, target, text):
        """Replaces what the field holds."""
        self.click(target)
        self.script("document.querySelector(arguments[0]).select()", _selector(target))
        self._call("POST", f"/element/{self.find(target)}/value", {"text": text or "\ue003"})

    def paste(self, target, text):
        """For text that WebDriver has no keys for, such as emoji."""
        self.click(target)
        self.script("document.execCommand('insertText', false, arguments[0])", text)

    def choose(self, target, value):
        self.click(target)
        self.click(f':not([hidden]) > [role="option"][data-value="{value}"]')

    def choose_file(self, target, path):
        """WebDriver takes the place of the system's file chooser."""
        self._call("POST", f"/element/{self.find(target)}/value", {"text": str(path)})

    def pointer(self, *steps):
        """Steps are ("move", target, dx, dy) from its centre, "down", "up", or seconds to pause."""
        actions = []
        for step in steps:
            if isinstance(step, tuple):
                _, target, x, y = step
                origin = {_ELEMENT: self.find(target)}
                actions.append({"type": "pointerMove", "origin": origin, "x": x, "y": y})
            elif isinstance(step, str):
                actions.append({"type": f"pointer{step.title()}", "button": 0})
            else:
                actions.append({"type": "pause", "duration": round(step * 1000)})
        self._call(
            "POST",
            "/actions",
            {"actions": [{"type": "pointer", "id": "mouse", "actions": actions}]},
        )

    def keys(self, *steps):
        """Steps are ("down", key), ("up", key), or seconds to pause."""
        actions = [
            {"type": f"key{step[0].title()}", "value": step[1]}
            if isinstance(step, tuple)
            else {"type": "pause", "duration": round(step * 1000)}
            for step in steps
        ]
        self._call(
            "POST", "/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": actions}]}
        )

    def click_map(self, x=0, y=0):
        self.pointer(("move", "map", x, y), "down", "up")

    def map_fact(self, name):
        self.find('[data-testid="map"][data-ready="true"]')
        return self.attribute("map", f"data-{name}")

    def call(self, name, /, **arguments):
        """Calls the node as the page would, for an instance that is not the one under test."""
        answer = self.await_script(self._call_script, name, arguments)
        assert isinstance(answer, dict) and "ok" in answer, answer
        return answer["ok"]

    def execute(self, kind, /, **fields):
        return self.call("execute", command={"type": kind, **fields})

    def keep_last_screenshot(self):
        """Leaves a picture beside the log, for whoever looks into a failure."""
        with contextlib.suppress(OSError, DriverError, http.client.HTTPException):
            self.screenshot(self.folder / "last.png")

    def screenshot(self, path=None):
        png = base64.b64decode(self._call("GET", "/screenshot"))
        if path:
            Path(path).write_bytes(png)
        return png
