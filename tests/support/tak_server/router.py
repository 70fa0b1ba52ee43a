"""What the server does with each event. It has no sockets, and one lock guards all its state."""

import copy
import itertools
import threading
import time
import uuid
import xml.etree.ElementTree as ET

from .. import events
from ..mock_server import Session, control
from . import protobuf
from .accounts import IN, OUT

# The server binds a connection's names on another thread, so the next events find no route yet.
BINDING_SECONDS = 0.2
REPEAT_SECONDS = 3

HIDE, SHOW, FILTER, HEALTH = "t-x-c-i-e", "t-x-c-i-d", "t-x-c-f", "t-x-c-m"
CHANNELS_CHANGED, LEFT = "t-x-g-c", "t-x-d-d"
PING, PROTOBUF_REQUEST = "t-x-c-t", "t-x-takp-q"
CHAT, BOUNCE, CANCEL = "b-t-f", "b-t-f-s", "b-a-o-can"
ALERTS = ("b-a-o-tbl", "b-a-o-pan", "b-a-o-opn", "b-a-g")


def _text(event):
    return ET.tostring(event, encoding="unicode")


def _child(parent, tag):
    found = parent.find(tag)
    return ET.SubElement(parent, tag) if found is None else found


def _notice(cot_type, detail):
    return events.event(str(uuid.uuid4()), cot_type, detail=detail, how="h-g-i-g-o", lifetime=20)


def _departure(connection):
    return _notice(LEFT, f'<link relation="p-p" uid="{connection.uid}" type="a-f-G-U-C"/>')


class Connection(Session):
    """One client's stream. Its `messages` are the events that it sent, routed or not."""

    def __init__(self, router, certificate, holder, offers_protobuf):
        self._router, self.holder = router, holder
        super().__init__(certificate, offers_protobuf or None)
        self.uid = self.callsign = self.latest_report = None
        self.is_hidden, self.area, self.health = False, None, None

    def _handle(self, message):
        if message.type == PROTOBUF_REQUEST:
            with self._router.lock:
                self.send(control("t-x-takp-r", '<TakResponse status="true"/>'))
                self._is_upgraded = True
            return
        super()._handle(message)
        if message.type != PING:
            read = protobuf.to_xml if message.is_protobuf else ET.fromstring
            self._router.handle_event(self, read(message.data))

    def send(self, event):
        with self._router.lock:
            is_framed = self._is_upgraded
            data = protobuf.to_frame(ET.fromstring(event)) if is_framed else event.encode()
            self._outgoing.append(data)

    def end(self):
        self._router.remove(self)

    def can_reach(self, other):
        return bool(self.holder.channels(IN) & other.holder.channels(OUT))

    def wants(self, event):
        """Whether a broadcast passes its filter."""
        return self.area is None or all(
            self.area[f"min{name}"]
            <= float(event.find("point").get(key))
            <= self.area[f"max{name}"]
            for key, name in (("lat", "Latitude"), ("lon", "Longitude"))
        )


class Router:
    """Give it each new connection with `add`, and call `handle_timeout` several times a second."""

    def __init__(self):
        self.flow_tag = f"TAK-Server-{uuid.uuid4().hex}"
        self.validates_client_uid = False
        self.connections = []
        # By ("uid", uid) and ("callsign", callsign), the connection that gets direct events.
        self.routes = {}
        # By uid, the first form of each alert that stands, and the connection that sent it.
        self.alerts = {}
        self._unbound, self._next_repeat = {}, time.monotonic() + REPEAT_SECONDS
        self.lock = threading.RLock()

    def add(self, connection):
        with self.lock:
            self.connections.append(connection)
            self.replay_positions(connection)

    def remove(self, connection):
        with self.lock:
            connection.is_over = True
            if connection not in self.connections:
                return
            self.connections.remove(connection)
            self._unbound.pop(connection, None)
            if connection.uid is not None:
                # The routes go even if another connection has the same names.
                self.routes.pop(("uid", connection.uid), None)
                self.routes.pop(("callsign", connection.callsign), None)
                for other in self._audience(connection):
                    other.send(_departure(connection))

    def handle_timeout(self):
        now = time.monotonic()
        with self.lock:
            for connection in [each for each, due in self._unbound.items() if due <= now]:
                del self._unbound[connection]
                self.routes["uid", connection.uid] = connection
                self.routes["callsign", connection.callsign] = connection
            if self._next_repeat <= now:
                self._next_repeat = now + REPEAT_SECONDS
                self.repeat_alerts()

    def handle_event(self, sender, event):
        with self.lock:
            if sender.is_over or self._obey(sender, event):
                return
            tags = _child(_child(event, "detail"), "_flow-tags_")
            if self.flow_tag in tags.attrib:
                return
            tags.set(self.flow_tag, events.stamp())
            if self._is_under_another_uid(sender, event):
                self._close_all_with(sender.certificate)
                return
            addressees = [dest.attrib for dest in event.findall("detail/marti/dest")]
            for marti in event.findall("detail/marti"):
                event.find("detail").remove(marti)
            self._learn(sender, event)
            if addressees:
                self._send_direct(sender, event, addressees)
            elif not sender.is_hidden:
                self._broadcast(sender, event)

    def repeat_alerts(self):
        """The sender gets the repeats too."""
        with self.lock:
            for first, sender in self.alerts.values():
                repeat = copy.deepcopy(first)
                now = events.stamp()
                repeat.attrib.update(time=now, start=now, stale=events.stamp(10))
                repeat.find("detail/_flow-tags_").set(self.flow_tag, now)
                for connection in filter(sender.can_reach, self.connections):
                    connection.send(_text(repeat))

    def replay_positions(self, connection):
        with self.lock:
            for other in self.connections:
                if other.latest_report and not other.is_hidden:
                    if connection in self._audience(other):
                        connection.send(other.latest_report)

    def choose_channels(self, account, active, should_tell):
        """`should_tell` says which of the account's connections get a notice of the change."""
        with self.lock:
            before = self._who_reaches_whom()
            account.active = set(active) & set(account.rights)
            after = self._who_reaches_whom()
            for sender, receiver in before - after:
                if sender.uid is not None:
                    receiver.send(_departure(sender))
            for connection in self.connections:
                if connection.holder.account is account and should_tell(connection):
                    connection.send(_notice(CHANNELS_CHANGED, '<link relation="p-p"/>'))
            for sender, receiver in after:
                is_affected = account in (sender.holder.account, receiver.holder.account)
                if is_affected and sender.latest_report and not sender.is_hidden:
                    receiver.send(sender.latest_report)

    def _who_reaches_whom(self):
        pairs = itertools.permutations(self.connections, 2)
        return {(sender, receiver) for sender, receiver in pairs if sender.can_reach(receiver)}

    def _audience(self, sender):
        return [each for each in self.connections if each is not sender and sender.can_reach(each)]

    def _obey(self, sender, event):
        """Acts on a control event, and says whether it was one."""
        cot_type = event.get("type")
        if cot_type in (HIDE, SHOW):
            sender.is_hidden = cot_type == HIDE
        elif cot_type == FILTER:
            box = event.find("detail/subscription/geospatialFilter/boundingBox")
            sender.area = None if box is None else {key: float(text) for key, text in box.items()}
        elif cot_type == HEALTH:
            sender.health = _child(_child(event, "detail"), "stats").attrib
        return cot_type in (HIDE, SHOW, FILTER, HEALTH)

    def _is_under_another_uid(self, sender, event):
        """A device's report has a team or an endpoint, which a marker lacks."""
        signs = ("detail/__group", "detail/contact[@endpoint]")
        is_report = any(event.find(sign) is not None for sign in signs)
        is_allowed = sender.holder.client_uid in (None, event.get("uid"))
        return self.validates_client_uid and is_report and not is_allowed

    def _close_all_with(self, certificate):
        for connection in [each for each in self.connections if each.certificate == certificate]:
            self.remove(connection)

    def _learn(self, sender, event):
        contact = event.find("detail/contact[@endpoint]")
        if contact is not None and sender.uid is None:
            sender.uid, sender.callsign = event.get("uid"), contact.get("callsign")
            self._unbound[sender] = time.monotonic() + BINDING_SECONDS
        if contact is not None and event.get("uid") == sender.uid:
            sender.latest_report = _text(event)

    def _send_direct(self, sender, event, addressees):
        found = {self.routes.get(name) for dest in addressees for name in dest.items()} - {None}
        receivers = list(filter(sender.can_reach, found))
        if not receivers and event.get("type") == CHAT:
            event.set("type", BOUNCE)
            receivers = [sender]
        for receiver in receivers:
            receiver.send(_text(event))

    def _broadcast(self, sender, event):
        if event.get("type") in ALERTS:
            self.alerts.setdefault(event.get("uid"), (event, sender))
        elif event.get("type") == CANCEL:
            self.alerts.pop(event.get("uid"), None)
        for receiver in self._audience(sender):
            if receiver.wants(event):
                receiver.send(_text(event))
