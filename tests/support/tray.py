"""What a desktop does for a window: it hosts the tray icon, and asks the window to close."""

import ctypes
import struct

from jeepney import DBusAddress, HeaderFields, MessageType, new_method_call, new_method_return
from jeepney.bus_messages import message_bus
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import Properties, unwrap_msg

from .waiting import TIMEOUT, eventually

_CLIENT_MESSAGE = 33


class Tray:
    """A StatusNotifierWatcher that takes one icon, and works its menu."""

    def __init__(self, window):
        with window.host.inside():
            self._bus = open_dbus_connection(window.environment["DBUS_SESSION_BUS_ADDRESS"])
        self._bus.send(message_bus.RequestName("org.kde.StatusNotifierWatcher"))
        owner, path = self._await_icon()
        icon = DBusAddress(path, owner, "org.kde.StatusNotifierItem")
        [(_, menu)] = self._ask(Properties(icon).get("Menu"))
        self._menu = DBusAddress(menu, owner, "com.canonical.dbusmenu")
        [self.pid] = self._ask(message_bus.GetConnectionUnixProcessID(owner))

    def _await_icon(self):
        while True:
            call = self._bus.receive(timeout=TIMEOUT)
            if call.header.message_type != MessageType.method_call:
                continue
            if call.header.fields[HeaderFields.member] == "RegisterStatusNotifierItem":
                self._bus.send(new_method_return(call))
                return call.header.fields[HeaderFields.sender], call.body[0]
            hosted = {"IsStatusNotifierHostRegistered": ("b", True)}
            self._bus.send(new_method_return(call, "a{sv}", (hosted,)))

    def _ask(self, call):
        return unwrap_msg(self._bus.send_and_get_reply(call, timeout=TIMEOUT))

    def items(self):
        """The id of each label."""
        _, (_, _, rows) = self._ask(new_method_call(self._menu, "GetLayout", "iias", (0, -1, [])))
        return {fields["label"][1]: item for _, (item, fields, _) in rows if "label" in fields}

    def wait_for(self, label):
        try:
            return eventually(lambda: self.items().get(label), label)
        except AssertionError:
            raise AssertionError(f"the tray has no {label!r}: {list(self.items())}") from None

    def click(self, label):
        click = (self.wait_for(label), "clicked", ("s", ""), 0)
        self._bus.send(new_method_call(self._menu, "Event", "isvu", click))

    def close(self):
        self._bus.close()


def on_screen(window, title="^Picket$"):
    """The X handles of the visible windows with this title."""
    search = ["xdotool", "search", "--onlyvisible", "--name", title]
    return list(map(int, window.host.run(*search, env=window.environment).stdout.split()))


def press_close(window, title="^Picket$"):
    """Sends WM_DELETE_WINDOW, as a title bar's button does. The screen has no window manager."""
    [handle] = eventually(lambda: on_screen(window, title), f"a window {title}")
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    with window.host.inside():
        display = ctypes.c_void_p(x11.XOpenDisplay(window.environment["DISPLAY"].encode()))
    assert display, "the screen does not answer"
    kind, wish = (
        x11.XInternAtom(display, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW")
    )
    event = struct.pack("iLiPLLil", _CLIENT_MESSAGE, 0, 0, 0, handle, kind, 32, wish)
    x11.XSendEvent(display, ctypes.c_ulong(handle), 0, ctypes.c_long(0), event.ljust(192, b"\0"))
    x11.XCloseDisplay(display)
