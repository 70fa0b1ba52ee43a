// Generated from src-tauri/node by `cargo xtask bindings`. Do not edit.

/**
 * A change to whom this node connects to, or lets in.
 */
export type AccessCommand = { "type": "setUpstream", key: string, enabled: boolean, } | { "type": "removeUpstream", key: string, } | { "type": "revokeDevice", fingerprint: string, } | { "type": "addGateway", url: string, login: GatewayLogin, } | { "type": "newToken", name: string, hours: number | null, } | { "type": "revokeToken", name: string, } | { "type": "retry" };

/**
 * What a link proves when it reports an event as sent.
 */
export type Ack = "none" | "transmitted" | "written" | "acknowledged" | "stored";

/**
 * A radio's use of the channel.
 */
export type Airtime = {
/**
 * How long it has transmitted in the last hour, relaying included.
 */
usedSeconds: number,
/**
 * How long its region allows, if that sets a limit.
 */
limitSeconds: number | null,
/**
 * How much of that is kept for alerts.
 */
reserveSeconds: number,
/**
 * The most that positions and markers take of the time.
 */
routinePercent: number,
/**
 * How busy the channel is.
 */
channelPercent: number,
/**
 * The present time between one person's positions.
 */
positionSeconds: number, };

/**
 * How far somebody else's alert can be relied on.
 */
export type AlertEvidence = {
/**
 * The alert's.
 */
uid: string,
/**
 * Anybody could have raised it.
 */
unverified: boolean,
/**
 * A cancellation that was not carried out. The operator judges it.
 */
cancellation: UnverifiedCancellation | null, };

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
 * A circle on the ground.
 */
export type Area = {
/**
 * Its centre.
 */
centre: LatLon,
/**
 * Its radius.
 */
radiusKm: number, };

/**
 * An area of an online source that is kept for use offline.
 */
export type AreaStatus = {
/**
 * Names it in commands.
 */
id: number,
/**
 * What the operator called it.
 */
name: string,
/**
 * What it covers.
 */
area: TileArea,
/**
 * Its tiles. It is whole when that many are done.
 */
tiles: number,
/**
 * How far it has got.
 */
progress: DownloadProgress, };

/**
 * How Bluetooth is doing.
 */
export type BleStatus = {
/**
 * The adapter that is in use, if one is.
 */
adapter: string | null,
/**
 * Why none is, though Bluetooth is on. It is tried again by itself.
 */
problem: string | null,
/**
 * Why it cannot advertise. It then joins only those that it finds, and Low Power counts as Balanced.
 */
advertisingProblem: string | null,
/**
 * It is looking for others just now.
 */
scanning: boolean,
/**
 * The power mode in force.
 */
power: Power,
/**
 * That is Full whatever was chosen, because this node is a bridge with peers.
 */
overridden: boolean,
/**
 * Its links, counting those kept in reserve behind a link over Wi-Fi.
 */
links: number, };

/**
 * Events that did not cross for one reason.
 */
export type Blocked = {
/**
 * Such as `its origin is not onboarded`.
 */
reason: string,
/**
 * How many.
 */
count: number, };

/**
 * A box in degrees. If `west` is above `east`, it crosses the date line.
 */
export type Bounds = { west: number, south: number, east: number, north: number, };

/**
 * The bridge's switches.
 */
export type BridgeChoices = {
/**
 * The bridge is on.
 */
enabled: boolean,
/**
 * It leaves positions and markers to another bridge that reaches the same server and devices.
 */
standby: boolean,
/**
 * What goes up. The rate is from 1 to 1,000.
 */
toUpstream: Filter,
/**
 * What comes down.
 */
toMesh: Filter,
/**
 * Crossings that are closed unless opened here. Most do not need the bridge to be on.
 */
optIn: OptIn,
/**
 * The uids of devices that are bridged though not onboarded.
 */
allow: Array<string>,
/**
 * The uids of devices that are never bridged. This wins over `allow`.
 */
block: Array<string>, };

/**
 * A mesh device, as the bridge judges it.
 */
export type BridgePeer = {
/**
 * The device.
 */
uid: string,
/**
 * Its operator. Text from the network.
 */
callsign: string,
/**
 * One for each upstream that is turned on. None counts while the bridge is off, in Listen, or
 * without a mission key.
 */
verdicts: Array<PeerVerdict>, };

/**
 * The bridge between the mesh and upstreams.
 */
export type BridgeStatus = {
/**
 * Its switches.
 */
choices: BridgeChoices,
/**
 * What has gone to upstreams. Only an Active node sends any.
 */
toUpstream: FlowStatus,
/**
 * What has gone to the mesh, where every holder of the mission key gets it.
 */
toMesh: FlowStatus,
/**
 * Every device on the mesh.
 */
peers: Array<BridgePeer>, };

/**
 * As an argument it is base64. As a result it travels in binary where the connection allows.
 */
export type Bytes = ArrayBuffer;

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
 * If that is a reading, the reading itself, to be written in other units.
 */
way: RangeBearing | null,
/**
 * A dot marks the place.
 */
dot: boolean, };

/**
 * One link by which the operator's alert has gone in the last seconds, and what that proves.
 */
export type Carrier = {
/**
 * Such as `LAN (wlan0)`. It is only for showing.
 */
label: string,
/**
 * What the link's report proves.
 */
ack: Ack,
/**
 * Some device has lately been heard on the link.
 */
hasListeners: boolean, };

/**
 * What people ask about a certificate.
 */
export type CertificateFacts = {
/**
 * Its common name. Text from whoever made it.
 */
name: string,
/**
 * When it expires, in Unix milliseconds.
 */
expires: number,
/**
 * Its SHA-256 hash, in pairs of hex digits.
 */
fingerprint: string, };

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
described: Array<Described>,
/**
 * Entities that are gone.
 */
removed: Array<number>, };

/**
 * One of the account's channels.
 */
export type Channel = {
/**
 * Text from the network.
 */
name: string,
/**
 * It is turned on.
 */
active: boolean,
/**
 * The account may send on it.
 */
canSend: boolean,
/**
 * The account may receive on it.
 */
canReceive: boolean, };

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
 *
 * The four commands that name a link are for released programs. `change_settings` changes any link.
 */
export type Command = { "type": "setIdentity", identity: Identity, } | { "type": "setPosition", position: LatLon | null, } | { "type": "setGps", receiver: Receiver | null, } | { "type": "setMode", mode: Mode, } | { "type": "setLan", enabled: boolean, interfaces: Array<string>, } | { "type": "setMesh", choices: MeshChoices, } | { "type": "setBridge", choices: BridgeChoices, } | { "type": "setListener", choices: ListenerChoices, } | { "type": "setGateway", choices: GatewayChoices, } | { "type": "dismissServerLink" } | { "type": "setDisplay", display: Display, } | { "type": "sendChat", room: RoomId, text: string, } | { "type": "markRead", room: RoomId, seq: number, } | { "type": "createGroup", name: string, members: Array<string>, } | { "type": "raiseEmergency", kind: EmergencyKind, } | { "type": "cancelEmergency" } | { "type": "acknowledgeAlert", uid: string, } | { "type": "dismissAlert", uid: string, } | { "type": "putMark", uid: string | null, mark: Mark, sharing: Sharing, } | { "type": "delete", uid: string, } | { "type": "undoDelete", uid: string, } | { "type": "dismissNotice", id: number, };

/**
 * A device's confirmation that it has one of the operator's messages or alerts.
 */
export type Confirmation = {
/**
 * The device.
 */
uid: string,
/**
 * Its operator, if the receipt or a report gave a name. Text from the network.
 */
callsign: string | null,
/**
 * They have read the message, or acknowledged the alert.
 */
read: boolean,
/**
 * The receipt came from an authenticated sender.
 */
verified: boolean, };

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
 * An entity, and how far it can be relied on.
 */
export type Described = {
/**
 * Anybody could have sent its latest event.
 */
unverified: boolean,
/**
 * It is a person who has fallen silent, and stays where they last were until that is cleared.
 */
lastKnown: boolean,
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
 * The lines and areas of a shape, which the map draws instead of the icon. Anything else may
 * have an outline or a sensor's field of view, which is drawn with its icon.
 */
figure: Figure | null,
/**
 * It is one of the operator's marks.
 */
own: boolean,
/**
 * How it got here.
 */
via: Via,
/**
 * Its report has run out: draw it faded.
 */
stale: boolean,
/**
 * Its clock and ours disagree by more than two minutes.
 */
wrongClock: boolean, };

/**
 * A device that can be written to. Its names are text from the network.
 */
export type Device = {
/**
 * Its uid.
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
 * Some link leads to it now.
 */
isReached: boolean, };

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
coordinates: CoordinateFormat,
/**
 * How distances are written.
 */
units: Units, };

/**
 * How far a download has got.
 */
export type DownloadProgress = {
/**
 * Tiles that are stored.
 */
done: number,
/**
 * Their size.
 */
bytes: number,
/**
 * It is fetching now.
 */
running: boolean,
/**
 * Why it stopped short. It can be resumed.
 */
problem: string | null, };

/**
 * What is happening to files that are brought to the window.
 */
export type Dropping = { "type": "over" } | { "type": "left" } | { "type": "reading" } | { "type": "done", reports: Array<ImportReport>, };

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
 * An entity's details, and how far it can be relied on.
 */
export type EntityReport = {
/**
 * As in [`Described`].
 */
unverified: boolean,
/**
 * As in [`Described`].
 */
lastKnown: boolean,
/**
 * The version to which it can be restored.
 */
signedVersion: SignedVersion | null,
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
 * How to get into an encrypted server without a client certificate.
 */
export type Entry = "enrol" | "password" | "anonymous";

/**
 * What downloading an area would take.
 */
export type Estimate = {
/**
 * Its tiles.
 */
tiles: number,
/**
 * About how large they are.
 */
bytes: number,
/**
 * Why it cannot be downloaded.
 */
refusal: string | null, };

/**
 * What is known of how one message travelled.
 */
export type Evidence = {
/**
 * The message's.
 */
seq: number,
/**
 * The link that it came by, unless it is the operator's or an earlier version stored it.
 */
link: string | null,
/**
 * Anybody could have sent it.
 */
unverified: boolean,
/**
 * Whether nobody but its sender and its addressees could read it. It is `None` for all-chat,
 * for a message that no link has been given, and for one that an earlier version stored.
 */
endToEnd: boolean | null,
/**
 * For the operator's own, the addressees whose devices have confirmed it.
 */
confirmations: Array<Confirmation>, };

/**
 * What to write.
 */
export type ExportFormat = "package" | "kml" | "gpx" | "geoJson";

/**
 * Which things to export.
 */
export type ExportScope = { "type": "own" } | { "type": "all" } | { "type": "chosen", uids: Array<string>, };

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
 * What happened and how to fix it.
 */
message: string, };

/**
 * The kinds of [`Failure`].
 */
export type FailureCode = "invalid" | "listening" | "noQrCode" | "upstream" | "wrongLogin" | "secrets" | "settings" | "storage" | "stopped";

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
 * Which events cross in one direction. Chat, alerts and deletes pass every filter.
 */
export type Filter = {
/**
 * Branches of the type tree, such as `a-f` or `u-d`. None means all.
 */
types: Array<string>,
/**
 * Without one, anywhere.
 */
area: Area | null,
/**
 * Events a second. Alerts are not counted.
 */
rate: number, };

/**
 * One thing that was checked.
 */
export type Finding = {
/**
 * What it is about.
 */
topic: Topic,
/**
 * The result.
 */
verdict: Health,
/**
 * What was found.
 */
detail: string,
/**
 * What to do about it.
 */
remedy: string | null, };

/**
 * A position from a satellite receiver.
 */
export type Fix = {
/**
 * Where.
 */
position: LatLon,
/**
 * How good it is.
 */
quality: Quality,
/**
 * Metres above the ellipsoid.
 */
height: number | null,
/**
 * Horizontal error in metres.
 */
accuracy: number | null,
/**
 * Metres a second.
 */
speed: number | null,
/**
 * Degrees from true north.
 */
course: number | null,
/**
 * How many were used.
 */
satellites: number | null,
/**
 * When it came, in Unix milliseconds.
 */
time: number,
/**
 * None has followed it, so it is only where the operator last was.
 */
lost: boolean, };

/**
 * What has come to the bridge in one direction since Picket started, once for each upstream.
 */
export type FlowStatus = {
/**
 * Events that crossed.
 */
passed: number,
/**
 * Events that wait for the rate budget, or for an upstream to come back.
 */
waiting: number,
/**
 * Events that did not cross, by reason.
 */
blocked: Array<Blocked>,
/**
 * The keys of the upstreams for which another bridge carries positions and markers this way.
 */
standingBy: Array<string>, };

/**
 * The kinds of mark. A line, polygon or route has at most 300 points.
 */
export type Form = { "type": "marker", side: Side, at: LatLon, } | { "type": "line", points: Array<LatLon>, } | { "type": "polygon", points: Array<LatLon>, } | { "type": "route", points: Array<LatLon>, } | { "type": "circle", centre: LatLon, radius: number, } | { "type": "rangeLine", from: LatLon, to: LatLon, };

/**
 * The gateway's switches.
 */
export type GatewayChoices = {
/**
 * It is on.
 */
enabled: boolean,
/**
 * Where it serves, as `address:port`. Usually `127.0.0.1:8480`, or `0.0.0.0:8480` for others.
 */
http: string,
/**
 * Where it takes datagrams, usually `127.0.0.1:4242`. They need no token.
 */
udp: string | null,
/**
 * It also takes them from TAK's multicast group.
 */
multicast: boolean, };

/**
 * A client of the stream.
 */
export type GatewayClient = {
/**
 * Its address.
 */
address: string,
/**
 * The name of its token, or its Firebase uid.
 */
name: string,
/**
 * When it connected, in Unix milliseconds.
 */
since: number, };

/**
 * What the gateway has done since Picket started.
 */
export type GatewayCounters = {
/**
 * Events that it has served, from any source.
 */
accepted: number,
/**
 * Events sent to it that it had already.
 */
duplicates: number,
/**
 * Events sent to it that were outdated, or otherwise of no use.
 */
ignored: number,
/**
 * Bodies and datagrams that held no valid event.
 */
invalid: number,
/**
 * Requests without a good token.
 */
unauthorized: number,
/**
 * Requests over the rate limit.
 */
limited: number,
/**
 * Streams that it ended because their client had stopped reading.
 */
dropped: number,
/**
 * Live entities in the picture.
 */
entities: number, };

/**
 * How the gateway is doing. While it is off, it has no addresses.
 */
export type GatewayLink = {
/**
 * Its base URL at each of this computer's addresses that it listens on.
 */
urls: Array<string>,
/**
 * Where it takes datagrams.
 */
udp: string | null,
/**
 * It hears TAK's multicast group.
 */
multicast: boolean,
/**
 * It serves plain HTTP beyond this computer, so tokens and positions can be read on the way.
 */
exposed: boolean,
/**
 * Why a port cannot be opened.
 */
problem: string | null,
/**
 * Its traffic.
 */
counters: GatewayCounters,
/**
 * Who is reading its stream.
 */
clients: Array<GatewayClient>, };

/**
 * How to get into a remote gateway.
 */
export type GatewayLogin = { "type": "token", token: string, } | { "type": "firebase", apiKey: string, email: string, password: string, };

/**
 * The gateway.
 */
export type GatewayStatus = {
/**
 * Its switches.
 */
choices: GatewayChoices,
/**
 * How it is doing.
 */
link: GatewayLink,
/**
 * Its own tokens, oldest first.
 */
tokens: Array<TokenFacts>,
/**
 * The Firebase project whose users are let in too. Only the settings file sets it.
 */
firebaseProject: string | null,
/**
 * Why its certificate or its tokens cannot be read. It serves nobody until they can.
 */
problem: string | null, };

/**
 * The satellite receiver.
 */
export type GpsStatus = {
/**
 * Where fixes come from, if anywhere.
 */
receiver: Receiver | null,
/**
 * The fix that the position is from. Without one, any position was set by hand.
 */
fix: Fix | null,
/**
 * Why no fix can come. With neither this nor a good fix, it is searching for satellites.
 */
problem: string | null, };

/**
 * The result of a check.
 */
export type Health = "good" | "off" | "warning" | "bad";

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
 * What came of importing a file.
 */
export type ImportOutcome = { "type": "added", import: number, added: Array<string>, skipped: Array<Skipped>, bounds: Bounds | null, } | { "type": "server", files: Array<Upload>, } | { "type": "key", } | { "type": "failed", why: string, };

/**
 * What came of importing one file, or several that belong together.
 */
export type ImportReport = {
/**
 * The file's name.
 */
file: string,
/**
 * What came of it.
 */
outcome: ImportOutcome, };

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
 * A device that has been issued a package.
 */
export type IssuedDevice = {
/**
 * Its certificate, whose name is the device's.
 */
certificate: CertificateFacts,
/**
 * The address that its package dials.
 */
host: string, };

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
 * A change to the layers.
 */
export type LayerCommand = { "type": "setLook", id: number, visible: boolean, opacity: number, } | { "type": "move", id: number, to: number, } | { "type": "removeImport", import: number, } | { "type": "addSource", name: string, url: string, maxZoom: number, attribution: string | null, } | { "type": "download", layer: number, name: string, area: TileArea, } | { "type": "setDownloading", area: number, running: boolean, } | { "type": "removeArea", area: number, } | { "type": "clearCache" };

/**
 * What a layer is.
 */
export type LayerKind = { "type": "overlay", count: number, } | { "type": "file", path: string, } | { "type": "online", noBulk: string | null, areas: Array<AreaStatus>, };

/**
 * Something that the operator has put on the map. Its text is from a file.
 */
export type LayerStatus = {
/**
 * Names it in commands, and in the summaries of its markers.
 */
id: number,
/**
 * The import that it came with, which may have brought others.
 */
import: number,
/**
 * What it is called.
 */
name: string,
/**
 * The name of the file that was imported.
 */
file: string | null,
/**
 * It is drawn. An online one is fetched only while it is.
 */
visible: boolean,
/**
 * From 0 to 1.
 */
opacity: number,
/**
 * What it covers.
 */
bounds: Bounds | null,
/**
 * The credit to show while it is drawn, as plain text.
 */
attribution: string | null,
/**
 * Why it cannot be drawn, or why an online one shows only what is stored. Once this clears,
 * its tiles are worth asking for again.
 */
problem: string | null,
/**
 * What it is.
 */
kind: LayerKind,
/**
 * Its tiles, lowest first. The page asks for them by the layer's id and a place in this list.
 */
sets: Array<TileSet>, };

/**
 * Something that keeps a link from working.
 */
export type LinkProblem = {
/**
 * What sort it is.
 */
kind: ProblemKind,
/**
 * What happened, and how to fix it.
 */
message: string, };

/**
 * One link, or one upstream.
 */
export type LinkRow = {
/**
 * Its kind. The status has its details under this key.
 */
key: string,
/**
 * What the operator calls it.
 */
name: string,
/**
 * Whether it works.
 */
state: LinkState,
/**
 * What keeps it from working, or from working fully.
 */
problems: Array<LinkProblem>,
/**
 * Events that it has been given since Picket started.
 */
sent: number,
/**
 * Events that it has brought.
 */
received: number,
/**
 * Events that wait for it to come up, or for its budget.
 */
waiting: number, };

/**
 * Whether a link works.
 */
export type LinkState = "off" | "down" | "up";

/**
 * Where the listener is to listen, each as `address:port`. Without either it is off.
 */
export type ListenerChoices = {
/**
 * For plain streams, usually `127.0.0.1:8088`. Whoever can reach it gets the whole picture.
 */
tcp: string | null,
/**
 * For devices with a package, usually `0.0.0.0:8089`.
 */
tls: string | null, };

/**
 * A client of the listener.
 */
export type ListenerClient = {
/**
 * Its address and port.
 */
address: string,
/**
 * The name on its package, if it came by TLS.
 */
device: string | null,
/**
 * The callsign that it first reported. Text from the network.
 */
callsign: string | null,
/**
 * It has a certificate, or is on this computer. Otherwise it is an open source.
 */
vouched: boolean,
/**
 * It has changed to protobuf.
 */
protobuf: boolean,
/**
 * Events sent to it.
 */
sent: number,
/**
 * Events received from it.
 */
received: number,
/**
 * Its messages that could not be read.
 */
refused: number, };

/**
 * How the listener is doing.
 */
export type ListenerLink = {
/**
 * Where it takes plain streams, while it does.
 */
tcp: string | null,
/**
 * Where it takes TLS streams, while it does.
 */
tls: string | null,
/**
 * Why it cannot listen.
 */
problem: string | null,
/**
 * This computer's addresses, at which phones may reach it.
 */
hosts: Array<string>,
/**
 * Who is connected.
 */
clients: Array<ListenerClient>,
/**
 * Who was last turned away, and why.
 */
lastRefusal: string | null, };

/**
 * The TAK listener, through which phones join.
 */
export type ListenerStatus = {
/**
 * Where it is to listen.
 */
choices: ListenerChoices,
/**
 * How it is doing.
 */
link: ListenerLink,
/**
 * The devices that have been issued a package, oldest first.
 */
devices: Array<IssuedDevice>,
/**
 * Why its authority or its list of devices cannot be read. No TLS client gets in until they can.
 */
problem: string | null, };

/**
 * An entity and where it is.
 */
export type Located = {
/**
 * Its position, if it has one.
 */
position: LatLon | null,
/**
 * Anybody could have sent its latest event.
 */
unverified: boolean,
/**
 * It is a person who has fallen silent, and stays where they last were until that is cleared.
 */
lastKnown: boolean,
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
 * The lines and areas of a shape, which the map draws instead of the icon. Anything else may
 * have an outline or a sensor's field of view, which is drawn with its icon.
 */
figure: Figure | null,
/**
 * It is one of the operator's marks.
 */
own: boolean,
/**
 * How it got here.
 */
via: Via,
/**
 * Its report has run out: draw it faded.
 */
stale: boolean,
/**
 * Its clock and ours disagree by more than two minutes.
 */
wrongClock: boolean, };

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
peers: Array<string>,
/**
 * It also links over Bluetooth, once there is a mission key.
 */
ble: boolean,
/**
 * How much of the time Bluetooth scans.
 */
power: Power, };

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
 * Bluetooth.
 */
ble: BleStatus,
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
 * It claims to hold a TAK server's certificate.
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
 * The route to it. Without one, it has just gone out of reach.
 */
route: MeshRoute | null, };

/**
 * The route to a peer.
 */
export type MeshRoute = {
/**
 * The number of links on the route; 1 is a neighbour.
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
 * Everything about the node apart from the picture.
 */
export type NodeStatus = {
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
 * Where the operator is, if known; or after a lost fix, last was.
 */
position: LatLon | null,
/**
 * The receiver.
 */
gps: GpsStatus,
/**
 * What the operator has put on the map, lowest first.
 */
layers: Array<LayerStatus>,
/**
 * Listen or Active.
 */
mode: Mode,
/**
 * How the window looks.
 */
display: Display,
/**
 * A row for each link.
 */
links: Array<LinkRow>,
/**
 * The mission key.
 */
key: KeyStatus,
/**
 * A `tak://` link that opened Picket. The operator may not have meant that, so always ask.
 */
serverLink: string | null,
/**
 * The bridge.
 */
bridge: BridgeStatus,
/**
 * Other people's alerts, newest first.
 */
alerts: Array<AlertStatus>,
/**
 * One for each of `alerts`.
 */
alertEvidence: Array<AlertEvidence>,
/**
 * The alarm for those.
 */
siren: SirenState,
/**
 * The operator's own alert.
 */
emergency: EmergencyStatus | null,
/**
 * The ways that the operator's alert has gone in the last seconds, with what each proves.
 */
emergencyCarriers: Array<Carrier>,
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
 * A problem that stays on screen until it is dismissed.
 */
export type Notice = {
/**
 * Names it in [`Command::DismissNotice`](super::Command::DismissNotice).
 */
id: number,
/**
 * What happened and how to fix it.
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
 * What came of a [`ServerRequest`]. Unless it is `added`, nothing was stored.
 */
export type Onboarding = { "type": "added", names: Array<string>, } | { "type": "needsKeyPassword", file: string, } | { "type": "needsAddress" } | { "type": "needsLogin", host: string, } | { "type": "needsTrust", host: string, certificate: CertificateFacts, };

/**
 * Crossings that are closed unless the operator opens them.
 */
export type OptIn = {
/**
 * Others' traffic is repeated, unencrypted, on open links such as the LAN.
 */
toLan: boolean,
/**
 * Unauthenticated traffic enters the mesh.
 */
openToMesh: boolean,
/**
 * Unauthenticated traffic that this node heard itself goes upstream.
 */
openToUpstream: boolean,
/**
 * One upstream's traffic goes to the others.
 */
betweenUpstreams: boolean,
/**
 * Upstream traffic enters a mesh that has no key.
 */
upstreamToOpenMesh: boolean, };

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
 * Something that went wrong.
 */
export type PastError = {
/**
 * What, and how to fix it.
 */
message: string,
/**
 * When, in Unix milliseconds.
 */
time: number, };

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
 * Whether a device is bridged to one upstream.
 */
export type PeerVerdict = {
/**
 * The upstream's key.
 */
upstream: string,
/**
 * Whether, and why.
 */
verdict: Verdict, };

/**
 * How much of the time a node looks for others.
 */
export type Power = "full" | "balanced" | "low";

/**
 * The sorts of [`LinkProblem`].
 */
export type ProblemKind = "port" | "secrets" | "interface" | "warning" | "other";

/**
 * How far one of the operator's messages has got.
 */
export type Progress = {
/**
 * The furthest that it has got with anybody. A message to several people counts as delivered
 * once they all have it.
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
 * How good a fix is.
 */
export type Quality = "flat" | "full" | "corrected";

/**
 * A change that a radio keeps, also without Picket.
 */
export type RadioChange = "stopPosition" | "transmitterOff" | "transmitterOn" | "missionChannel";

/**
 * What the operator has chosen for a radio.
 */
export type RadioChoices = {
/**
 * It is to be connected.
 */
enabled: boolean,
/**
 * The name or index of its channel. Without one it is the mission's, or else the first.
 */
channel: string | null,
/**
 * Picket sends nothing by it.
 */
receiveOnly: boolean,
/**
 * TAK events go on the channel even if its key is public.
 */
allowPublic: boolean,
/**
 * Its users reach the mesh, and others' people, alerts, markers and chat go on the air.
 */
bridge: boolean,
/**
 * Its users also reach this node's upstreams.
 */
toUpstream: boolean, };

/**
 * How the link to a radio is doing.
 */
export type RadioLink = {
/**
 * The radio, while it is connected.
 */
radio: RadioState | null,
/**
 * Why it is not.
 */
problem: string | null, };

/**
 * A serial port that may have a radio.
 */
export type RadioPort = {
/**
 * Its address, for the settings.
 */
connect: string,
/**
 * What the device calls itself.
 */
product: string | null,
/**
 * Its maker makes radios, or the parts of them.
 */
isLikely: boolean, };

/**
 * A radio that has given its settings. Its names are text from the network.
 */
export type RadioState = {
/**
 * What it calls itself.
 */
name: string,
/**
 * The version of its firmware.
 */
firmware: string,
/**
 * Such as `LongFast`.
 */
preset: string,
/**
 * The name of the channel that Picket uses, if the radio has that.
 */
channel: string | null,
/**
 * The id of that channel's chat room.
 */
room: string | null,
/**
 * The names of all its channels.
 */
channels: Array<string>,
/**
 * Only holders of the channel's key can read it.
 */
isPrivate: boolean,
/**
 * The channel is the one that the mission key gives.
 */
isMissionChannel: boolean,
/**
 * Its transmitter is on.
 */
transmits: boolean,
/**
 * It tells others where it is, whatever Picket does.
 */
sharesPosition: boolean,
/**
 * Why Picket sends no TAK events by it.
 */
obstacle: string | null,
/**
 * Another Picket of this mesh puts other people's events on the channel.
 */
standsBy: boolean,
/**
 * What the operator should change. Each is whole sentences.
 */
warnings: Array<string>,
/**
 * The budget.
 */
airtime: Airtime,
/**
 * What waits for that.
 */
waiting: Waiting,
/**
 * Other radios that it knows of.
 */
nodes: number,
/**
 * What has come and cannot be read, latest sender first.
 */
unreadable: Array<Unreadable>,
/**
 * Events that could not be sent.
 */
refused: number,
/**
 * Why the last of those could not.
 */
lastRefusal: string | null, };

/**
 * A radio.
 */
export type RadioStatus = {
/**
 * Its address, which names it in calls.
 */
connect: string,
/**
 * The operator's choices.
 */
choices: RadioChoices,
/**
 * How it is doing.
 */
link: RadioLink, };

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
 * Where fixes come from.
 */
export type Receiver = { "type": "gpsd", address: string, } | { "type": "serial", device: string, baud: number, } | { "type": "udp", address: string, };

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
 * A file that a call has made.
 */
export type Saved = {
/**
 * Its path, or for a download its name.
 */
place: string,
/**
 * The file itself, for a front end that has no dialog for saving.
 */
download: Upload | null, };

/**
 * The schemas that Picket has a style for.
 */
export type Schema = "openMapTiles" | "protomaps";

/**
 * A request to add servers. If the answer is a question, send it all again with that answered.
 */
export type ServerRequest = {
/**
 * Packages; or loose `.p12` and PEM files; or one image of a QR code. Up to 32 MB in all.
 */
files: Array<Upload>,
/**
 * An address, a `tak://` link, or the text of an iTAK code. With files, it is their server's.
 */
text?: string,
/**
 * The password of the key files, if it is not TAK's usual one.
 */
keyPassword?: string,
/**
 * The account.
 */
username?: string,
/**
 * Its password.
 */
password?: string,
/**
 * How to get in where there is no client certificate. The default is to enrol.
 */
entry?: Entry,
/**
 * Where it enrols, if not at 8446.
 */
enrolmentPort?: number,
/**
 * The fingerprint that the operator has checked and accepts.
 */
fingerprint?: string, };

/**
 * Settings in the layout of the file, such as `{ lan: { enabled: true } }`. `null` removes a key.
 */
export type SettingsChanges = Record<string, unknown>;

/**
 * Who gets a mark.
 */
export type Sharing = { "type": "private" } | { "type": "everyone" } | { "type": "contact", uid: string, };

/**
 * What a marker stands for.
 */
export type Side = "friendly" | "hostile" | "neutral" | "unknown" | "spot";

/**
 * The team's last version of a marker that an open source or an upstream has since changed.
 */
export type SignedVersion = {
/**
 * The marker's.
 */
uid: string,
/**
 * Its name in that version. Text from the network.
 */
label: string,
/**
 * The link that the version came by.
 */
link: string,
/**
 * When it came, in Unix milliseconds.
 */
time: number,
/**
 * The link by which it was changed.
 */
changedBy: string,
/**
 * The marker is no longer on the map.
 */
deleted: boolean, };

/**
 * The alarm that the node itself sounds for other people's alerts.
 */
export type SirenState = "off" | "quiet" | "sounding" | "failed";

/**
 * Things that were left out, for one reason.
 */
export type Skipped = {
/**
 * The first of them. Text from the file.
 */
what: string,
/**
 * Why.
 */
why: string,
/**
 * How many.
 */
count: number, };

/**
 * Why this node does not link with a device nearby.
 */
export type Stranger = "otherKey" | "noKey" | "hasKey" | "otherTeam" | "otherVersion" | "noAnswer";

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
 * What to download.
 */
export type TileArea = {
/**
 * Where.
 */
bounds: Bounds,
/**
 * From this zoom of the source's 256-pixel tiles.
 */
minZoom: number,
/**
 * To this one.
 */
maxZoom: number, };

/**
 * What a set's tiles are.
 */
export type TileContent = { "type": "raster", size: number, } | { "type": "vector", schema: Schema | null, layers: Array<string>, };

/**
 * What the window needs to draw one set of tiles. Its text is from a file.
 */
export type TileSet = {
/**
 * What its tiles are.
 */
content: TileContent,
/**
 * The first zoom that it has.
 */
minZoom: number,
/**
 * The last. Beyond it, those are enlarged.
 */
maxZoom: number,
/**
 * From 0 to 1. It multiplies the layer's own.
 */
opacity: number, };

/**
 * A token, without the token itself. Times are Unix milliseconds.
 */
export type TokenFacts = {
/**
 * Whose it is.
 */
name: string,
/**
 * When it was made.
 */
created: number,
/**
 * When it stops working.
 */
expires: number | null, };

/**
 * What a [`Finding`] is about.
 */
export type Topic = "settings" | "storage" | "interfaces" | "multicast" | "ports" | "bluetooth" | "keychain" | "clock" | "certificates";

/**
 * What carries a link.
 */
export type Transport = "quic" | "ble";

/**
 * How distances are written.
 */
export type Units = "metric" | "imperial" | "nautical";

/**
 * The packets of one radio that cannot be read.
 */
export type Unreadable = {
/**
 * That radio's name.
 */
sender: string,
/**
 * How many.
 */
count: number,
/**
 * Why the latest cannot be read, and what to do.
 */
reason: string, };

/**
 * A cancellation that the caller has not signed.
 */
export type UnverifiedCancellation = {
/**
 * The label of the link that it came by.
 */
link: string,
/**
 * When it came, in Unix milliseconds.
 */
time: number, };

/**
 * A file's name and content.
 */
export type Upload = {
/**
 * Its name, without folders.
 */
name: string,
/**
 * Its content, in base64.
 */
content: string, };

/**
 * The sorts of upstream.
 */
export type UpstreamKind = "server" | "gateway";

/**
 * How the link to an upstream is doing.
 */
export type UpstreamLink = {
/**
 * Where it stands.
 */
state: UpstreamState,
/**
 * What it speaks while it is connected: `XML`, `protobuf` or `JSON`.
 */
protocol: string | null,
/**
 * Events sent since Picket started.
 */
sent: number,
/**
 * Events received.
 */
received: number,
/**
 * Messages that could not be read, or sent.
 */
refused: number,
/**
 * Bridged devices that have a connection of their own, and so can be sent direct messages.
 */
devices: number,
/**
 * What last went wrong, even if it is connected now. It may quote the server.
 */
lastError: PastError | null, };

/**
 * An upstream, with what only a TAK server has.
 */
export type UpstreamReport = {
/**
 * The account's channels, as the server last listed them.
 */
channels: Array<Channel>,
/**
 * Why they cannot be listed.
 */
channelsProblem: string | null,
/**
 * Why it does not carry all that it should, though it connects. Each is whole sentences.
 */
warnings: Array<string>,
/**
 * Names it in commands and verdicts.
 */
key: string,
/**
 * Which sort it is.
 */
kind: UpstreamKind,
/**
 * What the operator, or its package, calls it.
 */
name: string,
/**
 * Its connect string or URL.
 */
address: string,
/**
 * It is to be connected.
 */
enabled: boolean,
/**
 * What it carries is encrypted on the way.
 */
encrypted: boolean,
/**
 * Why it cannot start, such as a locked keychain or a missing file.
 */
problem: string | null,
/**
 * This device's certificate for it.
 */
certificate: CertificateFacts | null,
/**
 * How it is doing.
 */
link: UpstreamLink, };

/**
 * Where the link to an upstream stands. Times are Unix milliseconds.
 */
export type UpstreamState = { "type": "off" } | { "type": "connecting" } | { "type": "connected", since: number, } | { "type": "waiting", until: number, };

/**
 * Whether a device is bridged to an upstream, and why.
 */
export type Verdict = "proven" | "claimed" | "allowed" | "connected" | "blocked" | "guest" | "unproven" | "otherAuthority" | "outOfDate";

/**
 * How an entity got here.
 */
export type Via = { "type": "here" } | { "type": "mesh" } | { "type": "lan" } | { "type": "upstream" } | { "type": "client" } | { "type": "layer", id: number, };

/**
 * How many events wait for airtime.
 */
export type Waiting = {
/**
 * Alerts and cancellations, also those that wait to be repeated.
 */
alerts: number,
/**
 * Messages and receipts.
 */
chat: number,
/**
 * Markers and deletes.
 */
markers: number,
/**
 * People's positions.
 */
positions: number, };

/** The node's status, with each link's own. */
export type Status = NodeStatus & {
  lan: LanStatus;
  upstreams: Array<UpstreamReport>;
  mesh: MeshStatus;
  radios: Array<RadioStatus>;
  listener: ListenerStatus;
  gateway: GatewayStatus;
};
