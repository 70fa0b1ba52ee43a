// Generated from src-tauri/node/src/api. Comments on each field are there.
export type LatLon = { lat: number; lon: number };
export type Mode = "listen" | "active";
export type Theme = "dark" | "daylight" | "night";
export type CoordinateFormat = "decimal" | "dms" | "mgrs";
export type Display = { theme: Theme; coordinates: CoordinateFormat };
export type Identity = { callsign: string; team: string; role: string };
export type Command =
  | { type: "setIdentity"; identity: Identity }
  | { type: "setPosition"; position: LatLon | null }
  | { type: "setMode"; mode: Mode }
  | { type: "setLan"; enabled: boolean; interfaces: Array<string> }
  | { type: "setDisplay"; display: Display }
  | { type: "forget"; uid: string }
  | { type: "dismissNotice"; id: number };
export type FailureCode = "invalid" | "settings" | "storage" | "stopped";
export type Failure = { code: FailureCode; message: string };
export type Notice = { id: number; message: string };
export type TeamChoice = { name: string; color: string };
export type Choices = { teams: Array<TeamChoice>; roles: Array<string> };
export type InterfaceStatus = {
  name: string;
  address: string;
  /** It reaches only this computer. */
  loopback: boolean;
  /** Where others reach us directly, such as `192.0.2.7:4242:tcp`, while the link uses this interface. */
  endpoint: string | null;
  /** Why the link cannot use it, or not fully. */
  problem: string | null;
};
export type LanStatus = {
  enabled: boolean;
  /** The interface names that the operator chose; none means all. */
  chosen: Array<string>;
  /** Every IPv4 interface that is up, in use or not, also while the link is off. */
  interfaces: Array<InterfaceStatus>;
  /** TAK devices heard lately. */
  peers: number;
  /** Broadcasts go as protobuf; otherwise as XML, because a peer reads nothing else. */
  protobuf: boolean;
  received: number;
  sent: number;
  refused: number;
  /** The sender and the cause of the latest refused message. */
  lastRefusal: string | null;
};
export type Status = {
  version: string;
  uid: string;
  firstRun: boolean;
  identity: Identity;
  position: LatLon | null;
  mode: Mode;
  display: Display;
  lan: LanStatus;
  notices: Array<Notice>;
  choices: Choices;
  settingsFile: string;
};
export type EntityKind = "contact" | "track" | "marker" | "shape";
export type Icon =
  | { type: "symbol"; sidc: string }
  | { type: "team"; color: string; badge: string }
  | { type: "spot"; color: string }
  | { type: "waypoint"; color: string }
  | { type: "casevac" }
  | { type: "shape"; color: string };
export type Path = {
  /** `[lon, lat]`. Longitudes run on past ±180 rather than jump. A closed path repeats its first point. */
  points: Array<[number, number]>;
  closed: boolean;
  /** `#rrggbbaa`. */
  stroke: string;
  /** Pixels. */
  width: number;
  dashed: boolean;
  /** `#rrggbbaa`, for a closed path. */
  fill: string | null;
  /** An arrowhead at the last point, as on a range line. */
  arrow: boolean;
};
/** A named point of a figure: a route's waypoint, or the reading of a range line. */
export type Callout = { at: LatLon; text: string; dot: boolean };
export type Figure = { paths: Array<Path>; callouts: Array<Callout> };
export type Summary = {
  id: number;
  uid: string;
  label: string;
  kind: EntityKind;
  description: string;
  team: string | null;
  role: string | null;
  icon: Icon;
  figure: Figure | null;
  stale: boolean;
  wrongClock: boolean;
};
export type Changes = { status: Status | null; described: Array<Summary>; removed: Array<number> };
export type RangeBearing = { metres: number; degrees: number };
export type Fact = { name: string; value: string };
export type Details = {
  cotType: string;
  link: string;
  fromOperator: RangeBearing | null;
  altitude: number | null;
  accuracy: number | null;
  clockOffset: number | null;
  archived: boolean;
  remarks: string | null;
  facts: Array<Fact>;
  trail: Array<LatLon>;
  raw: string;
};
