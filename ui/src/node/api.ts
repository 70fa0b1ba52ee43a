// Generated from src-tauri/node/src/api by `cargo xtask bindings`. Do not edit.

/**
 * Somebody else's alert. It is listed until its sender cancels it or the operator dismisses it.
 */
export type AlertStatus = {
/**
 * The alert's own uid.
 */
uid: string,
/**
 * What kind, such as `911 Alert`. Text from the network.
 */
name: string,
/**
 * Who raised it. Text from the network.
 */
callsign: string,
/**
 * The uid of their device.
 */
sender: string | null,
/**
 * Where they were last reported, by the alert or by their device.
 */
position: LatLon | null,
/**
 * From the operator to them.
 */
fromOperator: RangeBearing | null,
/**
 * The link that it last came by.
 */
link: string,
/**
 * When it was first heard, in Unix milliseconds.
 */
raised: number,
/**
 * When the alert or its sender was last heard.
 */
heard: number,
/**
 * It is shown but silent.
 */
acknowledged: boolean, };

/**
 * A named point of a figure: a route's waypoint, or the reading of a range line.
 */
export type Callout = {
/**
 * Where it is.
 */
at: LatLon,
/**
 * What it says.
 */
text: string,
/**
 * A dot marks the place.
 */
dot: boolean, };

/**
 * The JSON part of a batch: whatever changed since the last one, apart from movement.
 */
export type Changes = {
/**
 * The node's status, if it changed. The first batch always has it.
 */
status: Status | null,
/**
 * Entities that are new, or look different. Each also has a fix in the same batch.
 */
described: Array<Summary>,
/**
 * Entities that are gone.
 */
removed: Array<number>, };

/**
 * One stored message.
 */
export type ChatMessage = {
/**
 * Its place in the history of all rooms, in order of arrival.
 */
seq: number,
/**
 * Where it belongs.
 */
room: RoomId,
/**
 * Who wrote it.
 */
sender: Member,
/**
 * What it says. Text from the network.
 */
text: string,
/**
 * When it was written, in Unix milliseconds by the sender's clock.
 */
time: number,
/**
 * When it arrived or was written here, by our clock.
 */
heard: number,
/**
 * Where the sender then was.
 */
position: LatLon | null,
/**
 * The operator has not seen it.
 */
unread: boolean,
/**
 * Present on the operator's own messages.
 */
progress: Progress | null, };

/**
 * What the window must know of chat without asking.
 */
export type ChatStatus = {
/**
 * Changes whenever a room or a message does: ask again for what is on screen.
 */
revision: number,
/**
 * Unread messages in all rooms.
 */
unread: number, };

/**
 * The teams and roles that TAK clients know.
 */
export type Choices = {
/**
 * Teams, in ATAK's order.
 */
teams: Array<TeamChoice>,
/**
 * Roles, in ATAK's order.
 */
roles: Array<string>, };

/**
 * Something the operator asks of the node.
 *
 * A changed setting takes effect even if it cannot be saved, so that a full disk never keeps the
 * operator from going silent. The failure then says so.
 */
export type Command = { "type": "setIdentity", identity: Identity, } | { "type": "setPosition", position: LatLon | null, } | { "type": "setMode", mode: Mode, } | { "type": "setLan", enabled: boolean, interfaces: Array<string>, } | { "type": "setMesh", choices: MeshChoices, } | { "type": "setDisplay", display: Display, } | { "type": "sendChat", room: RoomId, text: string, } | { "type": "markRead", room: RoomId, seq: number, } | { "type": "createGroup", name: string, members: Array<string>, } | { "type": "raiseEmergency", kind: EmergencyKind, } | { "type": "cancelEmergency" } | { "type": "acknowledgeAlert", uid: string, } | { "type": "dismissAlert", uid: string, } | { "type": "putMark", uid: string | null, mark: Mark, sharing: Sharing, } | { "type": "delete", uid: string, } | { "type": "undoDelete", uid: string, } | { "type": "dismissNotice", id: number, };

/**
 * How positions are written.
 */
export type CoordinateFormat = "decimal" | "dms" | "mgrs";

/**
 * What a relay has done since it started.
 */
export type Counters = {
/**
 * Envelopes sent, counted once for each link.
 */
sent: number,
/**
 * Envelopes received for the first time.
 */
received: number,
/**
 * Further copies of those.
 */
duplicates: number,
/**
 * Frames dropped as malformed, forged or too fast.
 */
refused: number, };

/**
 * How far a message of the operator's has got. It only ever moves down this list.
 */
export type Delivery = "queued" | "sent" | "failed" | "delivered" | "read";

/**
 * All that is known about one entity.
 */
export type Details = {
/**
 * The CoT type, such as `a-f-G-U-C`.
 */
cotType: string,
/**
 * The link that its latest report came by, such as `LAN (wlan0)`.
 */
link: string,
/**
 * From the operator to it, when both have a position.
 */
fromOperator: RangeBearing | null,
/**
 * Metres above the ellipsoid.
 */
altitude: number | null,
/**
 * Horizontal error in metres.
 */
accuracy: number | null,
/**
 * Seconds that its clock is ahead of ours, or behind if negative, when it is flagged.
 */
clockOffset: number | null,
/**
 * It is kept across restarts.
 */
archived: boolean,
/**
 * Free text from its author.
 */
remarks: string | null,
/**
 * Further rows for the panel, such as battery and device.
 */
facts: Array<Fact>,
/**
 * Present on the operator's own marks.
 */
own: OwnMark | null,
/**
 * Present on a CASEVAC request.
 */
nineLine: NineLine | null,
/**
 * Where it has been, oldest first, ending where it is.
 */
trail: Array<LatLon>,
/**
 * Its latest event as XML.
 */
raw: string, };

/**
 * How the window looks.
 */
export type Display = {
/**
 * The colours.
 */
theme: Theme,
/**
 * How positions are written.
 */
coordinates: CoordinateFormat, };

/**
 * The four standard alerts.
 */
export type EmergencyKind = "nineOneOne" | "ringTheBell" | "inContact" | "geofence";

/**
 * The operator's own alert.
 */
export type EmergencyStatus = {
/**
 * Which alert.
 */
kind: EmergencyKind,
/**
 * When it was raised, in Unix milliseconds.
 */
raised: number,
/**
 * The operator has cancelled it, but no link has carried that yet.
 */
cancelling: boolean,
/**
 * The ways that it has gone in the last seconds, such as `LAN (wlan0)`.
 */
carriers: Array<string>,
/**
 * Why no link is carrying it, such as `no link is up`. With no carrier and no problem, the
 * first copy is on its way.
 */
problem: string | null, };

/**
 * The sections of the contact list.
 */
export type EntityKind = "contact" | "track" | "marker" | "shape";

/**
 * A row of the details panel.
 */
export type Fact = {
/**
 * Such as `Battery`.
 */
name: string,
/**
 * Such as `88%`.
 */
value: string, };

/**
 * Why a call failed. Front ends branch on the code and show the message.
 */
export type Failure = {
/**
 * The kind of failure.
 */
code: FailureCode,
/**
 * What happened and how to mend it.
 */
message: string, };

/**
 * The kinds of [`Failure`].
 */
export type FailureCode = "invalid" | "listening" | "noQrCode" | "secrets" | "settings" | "storage" | "stopped";

/**
 * A shape, ready to draw.
 */
export type Figure = {
/**
 * Its lines and areas.
 */
paths: Array<Path>,
/**
 * Its named points.
 */
callouts: Array<Callout>, };

/**
 * The kinds of mark. A line, polygon or route has at most 300 points.
 */
export type Form = { "type": "marker", side: Side, at: LatLon, } | { "type": "line", points: Array<LatLon>, } | { "type": "polygon", points: Array<LatLon>, } | { "type": "route", points: Array<LatLon>, } | { "type": "circle", centre: LatLon, radius: number, } | { "type": "rangeLine", from: LatLon, to: LatLon, };

/**
 * The picture that stands for an entity. Colours are `#rrggbb`.
 */
export type Icon = { "type": "symbol", sidc: string, } | { "type": "team", color: string, badge: string, } | { "type": "spot", color: string, } | { "type": "waypoint", color: string, } | { "type": "casevac" } | { "type": "shape", color: string, };

/**
 * How the operator appears to others.
 */
export type Identity = {
/**
 * The name on the map.
 */
callsign: string,
/**
 * One of the TAK team colours, such as `Cyan`.
 */
team: string,
/**
 * A role such as `Team Lead`; any text is allowed.
 */
role: string, };

/**
 * One address of one network interface.
 */
export type InterfaceStatus = {
/**
 * Such as `wlan0`.
 */
name: string,
/**
 * Its IPv4 address.
 */
address: string,
/**
 * It reaches only this computer.
 */
loopback: boolean,
/**
 * Where others reach us directly, such as `192.0.2.7:4242:tcp`, while the link uses it.
 */
endpoint: string | null,
/**
 * Why the link cannot use it, or not fully.
 */
problem: string | null, };

/**
 * Something the operator asks about the mission key. A new key is first offered, then accepted.
 */
export type KeyCommand = { "type": "generate" } | { "type": "import", text: string, } | { "type": "accept", fingerprint: string, } | { "type": "decline" } | { "type": "wipe" } | { "type": "allowOpen" } | { "type": "retry" };

/**
 * Where the mission key is kept.
 */
export type KeyPlace = "keychain" | "dataFolder" | "pskFile";

/**
 * The mission key, without the key itself.
 */
export type KeyStatus = {
/**
 * Twelve digits to compare aloud. Without a key, a mesh that is on is open to anybody.
 */
fingerprint: string | null,
/**
 * The key was wiped. The mesh stays down until there is a new one, or it is allowed to be open.
 */
wiped: boolean,
/**
 * Where it is kept.
 */
place: KeyPlace,
/**
 * Why the secrets cannot be read. The mesh stays down until they can.
 */
problem: string | null,
/**
 * A key that waits for the operator's yes or no.
 */
offer: Offer | null, };

/**
 * How the LAN link is doing.
 */
export type LanStatus = {
/**
 * The link is on.
 */
enabled: boolean,
/**
 * The interface names that the operator chose; none means all.
 */
chosen: Array<string>,
/**
 * Every IPv4 interface that is up, in use or not, also while the link is off.
 */
interfaces: Array<InterfaceStatus>,
/**
 * TAK devices heard lately.
 */
peers: number,
/**
 * Broadcasts go as protobuf; otherwise as XML, because a peer reads nothing else.
 */
protobuf: boolean,
/**
 * Events received.
 */
received: number,
/**
 * Events sent, counted once for each interface or addressee.
 */
sent: number,
/**
 * Messages that could not be read.
 */
refused: number,
/**
 * The sender and the cause of the latest refused message.
 */
lastRefusal: string | null, };

/**
 * A position in degrees.
 */
export type LatLon = {
/**
 * North of the equator.
 */
lat: number,
/**
 * East of Greenwich.
 */
lon: number, };

/**
 * A marker or a drawing.
 */
export type Mark = {
/**
 * Its label: 1 to 100 characters.
 */
name: string,
/**
 * A note of up to 2,000 characters.
 */
remarks: string,
/**
 * `#rrggbb`. A marker other than a spot takes its colour from its side instead.
 */
color: string,
/**
 * What and where it is.
 */
form: Form, };

/**
 * Somebody in a chat.
 */
export type Member = {
/**
 * Their device.
 */
uid: string,
/**
 * Their name, if it was ever given.
 */
callsign: string | null, };

/**
 * The mesh's switches.
 */
export type MeshChoices = {
/**
 * The mesh is on.
 */
enabled: boolean,
/**
 * This node passes on what it hears.
 */
relay: boolean,
/**
 * How many links the operator's events may cross, from 1 to 5.
 */
maxHops: number,
/**
 * This node links only within its team.
 */
teamFilter: boolean,
/**
 * Up to 32 peers to dial, each `host:port`, for networks that block multicast.
 */
peers: Array<string>, };

/**
 * How the mesh link is doing. While it is off, all of this is empty.
 */
export type MeshLinkStatus = {
/**
 * Where it listens, such as `0.0.0.0:40123`, while it runs.
 */
address: string | null,
/**
 * Why it cannot run.
 */
problem: string | null,
/**
 * Why it cannot find peers by mDNS, though that is on.
 */
discoveryProblem: string | null,
/**
 * The interfaces that lead off this computer, such as `wlan0 (192.0.2.7)`.
 */
interfaces: Array<string>,
/**
 * Every device that has lately said who it is.
 */
peers: Array<MeshPeer>,
/**
 * Devices that can be seen but not linked with.
 */
nearby: Array<Nearby>,
/**
 * Its traffic.
 */
counters: Counters,
/**
 * The sender and the cause of the latest refused frame.
 */
lastRefusal: string | null, };

/**
 * A device on the mesh. Its names are text from the network.
 */
export type MeshPeer = {
/**
 * The device.
 */
uid: string,
/**
 * Its operator.
 */
callsign: string,
/**
 * Their team.
 */
team: string,
/**
 * Their role.
 */
role: string,
/**
 * By its own word, it holds a TAK server's certificate.
 */
onboarded: boolean,
/**
 * It is in Listen, and so is not on the map.
 */
listening: boolean,
/**
 * It passes on what it hears.
 */
relay: boolean,
/**
 * The uids of the devices that it links with.
 */
links: Array<string>,
/**
 * When its latest envelope was sent, in Unix milliseconds, to the second.
 */
heard: number,
/**
 * The way to it. Without one it has just dropped out of reach.
 */
route: MeshRoute | null, };

/**
 * The way to a peer.
 */
export type MeshRoute = {
/**
 * The links on the way; 1 is a neighbour.
 */
hops: number,
/**
 * The uid of the neighbour that it begins with.
 */
via: string,
/**
 * What carries the link to that neighbour.
 */
transport: Transport,
/**
 * The round-trip times of the links, added up. 0 is under a millisecond.
 */
rttMs: number, };

/**
 * The mesh.
 */
export type MeshStatus = {
/**
 * Its switches.
 */
choices: MeshChoices,
/**
 * It finds peers by mDNS. Only the settings file turns this off.
 */
mdns: boolean,
/**
 * How it is doing.
 */
link: MeshLinkStatus, };

/**
 * Whether the operator can be seen.
 */
export type Mode = "listen" | "active";

/**
 * A device that can be seen but not linked with.
 */
export type Nearby = {
/**
 * Its address, which is all that it gives away before linking.
 */
address: string,
/**
 * The team that it advertises. Text from the network.
 */
team: string | null,
/**
 * Why there is no link.
 */
why: Stranger, };

/**
 * A CASEVAC request, as it is read over the radio.
 */
export type NineLine = {
/**
 * The request's own name.
 */
title: string | null,
/**
 * Lines 2 to 9. One that was not filled in is empty. Line 1 is the entity's position.
 */
lines: Array<Fact>,
/**
 * Remarks, then a report for each patient.
 */
notes: Array<string>, };

/**
 * A problem that stays on screen until it is dismissed.
 */
export type Notice = {
/**
 * Names it in [`Command::DismissNotice`](super::Command::DismissNotice).
 */
id: number,
/**
 * What happened and how to mend it.
 */
message: string, };

/**
 * A key that is not in use until the operator accepts it.
 */
export type Offer = {
/**
 * Its fingerprint.
 */
fingerprint: string,
/**
 * Where it came from.
 */
source: OfferSource, };

/**
 * Where an offered key came from.
 */
export type OfferSource = "generated" | "imported" | "link";

/**
 * One of the operator's marks, ready to edit.
 */
export type OwnMark = {
/**
 * What it is now.
 */
mark: Mark,
/**
 * Who gets it.
 */
sharing: Sharing,
/**
 * Its latest change waits for Active, for a link or for its contact.
 */
waiting: boolean, };

/**
 * Which 100 messages of a room to fetch. They come oldest first.
 */
export type Page = { "type": "latest" } | { "type": "before", "seq": number } | { "type": "from", "seq": number };

/**
 * One line or area.
 */
export type Path = {
/**
 * `[lon, lat]`. Longitudes run on past ±180 rather than jump.
 */
points: Array<[number, number]>,
/**
 * The last point repeats the first.
 */
closed: boolean,
/**
 * `#rrggbbaa`.
 */
stroke: string,
/**
 * Pixels.
 */
width: number,
/**
 * The line is dashed.
 */
dashed: boolean,
/**
 * `#rrggbbaa`, for a closed path.
 */
fill: string | null,
/**
 * It ends in an arrowhead.
 */
arrow: boolean, };

/**
 * How far one of the operator's messages has got.
 */
export type Progress = {
/**
 * The furthest that it has got with anybody. Only direct messages get receipts.
 */
delivery: Delivery,
/**
 * How many people it is addressed to. All-chat has 0.
 */
recipients: number,
/**
 * How many of them it has not yet been sent to.
 */
waiting: number, };

/**
 * The way from one position to another, over the WGS 84 ellipsoid.
 */
export type RangeBearing = {
/**
 * The distance.
 */
metres: number,
/**
 * Degrees clockwise from true north.
 */
degrees: number, };

/**
 * The mission key itself, for the operator who asked to see it.
 */
export type RevealedKey = {
/**
 * `takcan-mesh-psk://…`.
 */
link: string,
/**
 * Its fingerprint.
 */
fingerprint: string,
/**
 * Its QR code, row by row; true is dark. It needs a light margin of four modules.
 */
modules: Array<Array<boolean>>, };

/**
 * A room, as seen from this node.
 */
export type RoomId = { "kind": "all" } | { "kind": "team", "key": string } | { "kind": "role", "key": string } | { "kind": "group", "key": string } | { "kind": "direct", "key": string };

/**
 * A room in the list of rooms.
 */
export type RoomSummary = {
/**
 * Which it is.
 */
id: RoomId,
/**
 * What it is called. Text from the network.
 */
name: string,
/**
 * The others in a group or a direct chat.
 */
members: Array<Member>,
/**
 * Its unread messages.
 */
unread: number,
/**
 * Its latest message.
 */
last: ChatMessage | null, };

/**
 * Who gets a mark.
 */
export type Sharing = { "type": "private" } | { "type": "everyone" } | { "type": "contact", uid: string, };

/**
 * What a marker stands for.
 */
export type Side = "friendly" | "hostile" | "neutral" | "unknown" | "spot";

/**
 * Everything about the node apart from the picture.
 */
export type Status = {
/**
 * Picket's version.
 */
version: string,
/**
 * This device's CoT uid.
 */
uid: string,
/**
 * The operator has not chosen a callsign yet, and `identity` holds defaults.
 */
firstRun: boolean,
/**
 * This node is part of the demo, and nothing that it shows is real.
 */
demo: boolean,
/**
 * Who the operator is.
 */
identity: Identity,
/**
 * Where the operator is, if known.
 */
position: LatLon | null,
/**
 * Listen or Active.
 */
mode: Mode,
/**
 * How the window looks.
 */
display: Display,
/**
 * The LAN link.
 */
lan: LanStatus,
/**
 * The mesh.
 */
mesh: MeshStatus,
/**
 * The mission key.
 */
key: KeyStatus,
/**
 * Other people's alerts, newest first.
 */
alerts: Array<AlertStatus>,
/**
 * The operator's own alert.
 */
emergency: EmergencyStatus | null,
/**
 * Unread messages, and a sign of any change to chat.
 */
chat: ChatStatus,
/**
 * Problems that the operator should know of, oldest first.
 */
notices: Array<Notice>,
/**
 * The teams and roles to offer.
 */
choices: Choices,
/**
 * Where the settings are kept.
 */
settingsFile: string, };

/**
 * Why this node does not link with a device nearby.
 */
export type Stranger = "otherKey" | "noKey" | "hasKey" | "otherTeam" | "otherVersion" | "noAnswer";

/**
 * What seldom changes about an entity. Its position travels apart, in binary.
 */
export type Summary = {
/**
 * Stands for the uid in batches. It is not reused while the node runs.
 */
id: number,
/**
 * The CoT uid.
 */
uid: string,
/**
 * The callsign, or the uid when there is none. Text from the network.
 */
label: string,
/**
 * What sort of thing it is.
 */
kind: EntityKind,
/**
 * The CoT type in words, such as `Hostile air` or `Route`.
 */
description: string,
/**
 * The team of a contact.
 */
team: string | null,
/**
 * The role of a contact.
 */
role: string | null,
/**
 * What to draw at its position, and beside it in lists.
 */
icon: Icon,
/**
 * The lines and areas of a shape. The map draws these instead of the icon.
 */
figure: Figure | null,
/**
 * It is one of the operator's marks.
 */
own: boolean,
/**
 * Its report has run out: draw it faded.
 */
stale: boolean,
/**
 * Its clock and ours disagree by more than two minutes.
 */
wrongClock: boolean, };

/**
 * A team and its colour.
 */
export type TeamChoice = {
/**
 * Such as `Dark Blue`.
 */
name: string,
/**
 * `#rrggbb`.
 */
color: string, };

/**
 * The window's colours.
 */
export type Theme = "dark" | "daylight" | "night";

/**
 * What carries a link.
 */
export type Transport = "quic";
