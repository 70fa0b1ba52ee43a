"""The log in the page: reading it, refreshing it and saving it."""

import pytest

from support import events
from support.browser import Browser
from support.daemon import settings
from support.looking import open_panel
from support.operators import NORTH
from test_console_window import console, enter

NEWEST_IS_IN_VIEW = """const box = document.querySelector("[data-testid=log-lines]");
return box.scrollTop > 0 && box.scrollHeight - box.scrollTop - box.clientHeight < 2"""

# `picketd` quits when its node cannot start, so the page's `connect` is answered here.
CANNOT_START = """
const { send } = WebSocket.prototype;
WebSocket.prototype.send = function (request) {
    const { id, call } = JSON.parse(request);
    if (call !== "connect") return send.call(this, request);
    const error = { code: "settings", message: "picket.toml:1: there is a mistake" };
    this.dispatchEvent(new MessageEvent("message", { data: JSON.stringify({ id, error }) }));
};
"""


@pytest.fixture
def page(laptop, tmp_path):
    page = Browser(laptop, tmp_path / "browser")
    yield page
    page.keep_last_screenshot()


def test_the_operator_reads_the_log_and_saves_it_even_when_the_node_cannot_start(
    page, laptop, phone, start_daemon
):
    node = start_daemon(laptop, settings(more="[lan]\n" + console()))
    enter(page, node)
    open_panel(page, "settings")
    page.click("log-open")
    page.find("log-line", "started")

    # An alert closes the dialog. Its callsign is then in the log, as text.
    phone.multicast(events.alert("<b>KITE</b>", *NORTH, lifetime=300, uid="kite"))
    page.wait_gone("log")
    page.click("log-open")
    page.find("log-line", "<b>KITE</b>")

    with (node.folder / "data" / "picket.log").open("a") as file:
        file.writelines(f"line {number} {'long ' * (number % 40)}\n" for number in range(600))
    page.click("log-refresh")
    page.find("log-line", "line 599")
    assert page.script(NEWEST_IS_IN_VIEW)

    page.before_each_page(CANNOT_START)
    page.reload()
    page.find("node-failure")
    page.look("cannot-start")
    page.click("doctor-open")
    page.click("doctor-log")
    page.click("log-close")
    page.click("doctor-close")
    page.click("log-open")
    page.click("log-save", "Save the log")
    page.find("log-saved", "picket-log.txt")
    assert "<b>KITE</b>" in page.downloaded("picket-log.txt").read_text()
    page.look("log")
    assert page.errors() == []
