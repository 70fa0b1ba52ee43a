"""A newcomer's first launch, with a screenshot and an audit of each step in every theme."""

import io
from pathlib import Path

from PIL import Image

from .waiting import eventually
from .window import Window

_AXE = Path(__file__).parents[1] / "node_modules" / "axe-core" / "axe.min.js"
_THEMES = ("dark", "daylight", "night")

_WATCH = """
window.mishaps = [];
addEventListener("error", ({ message }) => mishaps.push(`uncaught: ${message}`));
addEventListener("unhandledrejection", ({ reason }) =>
    mishaps.push(`unhandled: ${reason?.message ?? reason}`));
"""

# With no node to choose the theme, it is set directly.
_THEME = """
const [theme, done] = arguments;
const { dataset } = document.documentElement;
const frame = () => new Promise(requestAnimationFrame);
(async () => {
    if (!document.querySelector("[data-testid=map]")) dataset.theme = theme;
    while (dataset.theme !== theme) await frame();
    await frame();
})().then(done, (error) => done(error.message ?? error));
"""

_AUDIT = """
const [rules, done] = arguments;
const { refused } = document.documentElement.dataset;
if (refused) mishaps.push(`the content security policy refused ${refused}`);
axe.run({ resultTypes: ["violations"], preload: false, ...rules }).then(
    ({ violations }) => done([
        ...violations.flatMap(({ id, nodes }) =>
            nodes.map(({ html, failureSummary }) => `${id}: ${html}\\n${failureSummary}`)),
        ...mishaps.splice(0),
    ]),
    (error) => done([`axe: ${error}`]),
);
"""

# A theme changes only colours, so the other rules are run once for each step.
_COLOUR_RULES = {"runOnly": ["color-contrast", "link-in-text-block"]}


def _is_only_red(png):
    _, (_, green), (_, blue) = Image.open(io.BytesIO(png)).convert("RGB").getextrema()
    return green == blue == 0


class Walk(Window):
    """It is launched as the desktop would, and so uses the usual folders of `home`."""

    def __init__(self, host, binary, folder, environment=None):
        self.home = folder / "home"
        self.settings_file = self.home / ".config" / "picket" / "picket.toml"
        self.data = self.home / ".local" / "share" / "picket"
        self._steps = 0
        super().__init__(host, binary, folder, environment, arguments=[])

    def open(self):
        super().open()
        self._watch()

    def _watch(self):
        """Prepares a page that has just loaded for `look`."""
        self.find("body main")
        assert self.script("return [innerWidth, innerHeight]") == [1280, 720]
        self.script(_WATCH + _AXE.read_text())

    def look(self, name):
        """Leaves `NN-name-theme.png` in the folder, and fails on any violation."""
        self._steps += 1
        for theme in _THEMES:
            if theme != _THEMES[0]:
                self._put_on(theme)
            faults = self.await_script(_AUDIT, {} if theme == _THEMES[0] else _COLOUR_RULES)
            self.screenshot(path := self.folder / f"{self._steps:02}-{name}-{theme}.png")
            self._judge(path, faults)
        # The night theme comes last. The map may be a frame behind the page.
        eventually(lambda: _is_only_red(self.screenshot(path)), f"only red light in {path}")
        self._put_on(_THEMES[0])

    def _put_on(self, theme):
        # As the Settings panel does it, but without leaving the step.
        if self.texts("map"):
            display = {"theme": theme, "coordinates": "decimal", "units": "metric"}
            self.execute("setDisplay", display=display)
        failure = self.await_script(_THEME, theme)
        assert failure is None, failure

    def _judge(self, screenshot, faults):
        assert faults == [], "\n".join([str(screenshot), *faults])

    def press(self, keys):
        """Types into whatever has the focus."""
        self.keys(*((move, key) for key in keys for move in ("down", "up")))

    def wait_for_exit(self):
        """Until the app and its page's processes have gone, and only WebDriver is left."""
        living = ["pgrep", "--pgroup", str(self.group), "--runstates", "D,R,S"]
        eventually(lambda: len(self.host.run(*living).stdout.split()) == 1, "Picket to quit")
        self.kill()
