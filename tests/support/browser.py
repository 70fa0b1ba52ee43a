"""The console's page in Chromium, with the controls of a `Window` and the audits of a `Walk`."""

from .files import require
from .waiting import eventually
from .walk import Walk

_ARGUMENTS = [
    "--headless",
    # The tests run as root, where Chromium's sandbox does not start.
    "--no-sandbox",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--password-store=basic",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    # As on a desktop: no sound before the first click.
    "--autoplay-policy=document-user-activation-required",
]

_SCREEN = {"width": 1280, "height": 720, "deviceScaleFactor": 1, "mobile": False}

# A socket of its own, with the page's token.
_CALL = """
const [call, values, done] = arguments;
const socket = new WebSocket(`ws://${location.host}/api`);
const token = sessionStorage.getItem("picket.console.token");
socket.onopen = () => socket.send(JSON.stringify({ id: 1, call, arguments: values, token }));
socket.onmessage = ({ data }) => (done(JSON.parse(data)), socket.close());
socket.onerror = () => done("the console does not answer");
"""


class Browser(Walk):
    """It runs in `host`, and begins with one empty tab."""

    _call_script = _CALL

    def __init__(self, host, folder):
        require("chromium", "chromium")
        require("chromedriver", "chromium-driver")
        self.downloads = folder / "downloads"
        super().__init__(host, "chromium", folder)

    def _start_screen(self):
        return ""

    def open(self):
        options = {
            "args": [*_ARGUMENTS, f"--user-data-dir={self.folder}/profile"],
            "prefs": {"download.default_directory": str(self.downloads)},
        }
        capabilities = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"}}
        self._start_driver("chromedriver", capabilities)
        self.tab = self._call("GET", "/window")
        self._devtools("Emulation.setDeviceMetricsOverride", **_SCREEN)

    def _devtools(self, command, **parameters):
        return self._call("POST", "/goog/cdp/execute", {"cmd": command, "params": parameters})

    def visit(self, link):
        self._call("POST", "/url", {"url": link})
        self._watch()

    def reload(self):
        self._call("POST", "/refresh", {})
        self._watch()

    def before_each_page(self, source):
        self._devtools("Page.addScriptToEvaluateOnNewDocument", source=source)

    def new_tab(self):
        """Opens an empty tab, which shares no token with the others, and turns to it."""
        self.turn_to(self._call("POST", "/window/new", {"type": "window"})["handle"])
        self._devtools("Emulation.setDeviceMetricsOverride", **_SCREEN)

    def turn_to(self, tab):
        self._call("POST", "/window", {"handle": tab})
        self.tab = tab

    def drag(self, step, *paths):
        """Drags files from the desktop. `step` is dragEnter, dragOver or drop."""
        files = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        self._devtools("Input.dispatchDragEvent", type=step, x=800, y=400, data=files)

    def downloaded(self, pattern):
        """Waits for a download. Chromium gives the file its name once it is whole."""

        def whole():
            return [path for path in self.downloads.glob(pattern) if path.stat().st_size]

        return eventually(whole, f"a download of {pattern}")[0]

    def errors(self):
        """What the page has logged as errors since the last call, such as refusals by its CSP."""
        return [entry["message"] for entry in self._call("POST", "/se/log", {"type": "browser"})]
