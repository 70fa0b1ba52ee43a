// Generated from src-tauri/node by `cargo xtask bindings`. Do not edit.

import type {
  AccessCommand,
  Bytes,
  ChatMessage,
  Command,
  Confirmation,
  Device,
  EntityReport,
  Estimate,
  Evidence,
  ExportFormat,
  ExportScope,
  Finding,
  ImportReport,
  KeyCommand,
  KeyStatus,
  LatLon,
  LayerCommand,
  Located,
  NodeStatus,
  Onboarding,
  Page,
  RadioChange,
  RadioChoices,
  RadioPort,
  RangeBearing,
  RevealedKey,
  RoomId,
  RoomSummary,
  Saved,
  ServerRequest,
  SettingsChanges,
  SignedVersion,
  TileArea,
} from "./api";
import { call } from "./transport";

/** Starts the node unless it runs. The next batch then begins with the whole picture. */
export function connect(): Promise<null> {
  return call("connect", {});
}

/** Waits for something to change. A busy front end asks less often, and gets larger batches. */
export function nextBatch(): Promise<Bytes> {
  return call("next_batch", {});
}

/** The node's own state. */
export function status(): Promise<NodeStatus> {
  return call("status", {});
}

/** Carries out a command. Gives the key of the group or mark that it made. */
export function execute(command: Command): Promise<string | null> {
  return call("execute", {command});
}

/** Changes settings of any link. If one is not valid, none is changed. */
export function changeSettings(changes: SettingsChanges): Promise<null> {
  return call("change_settings", {changes});
}

/** Renames a settings file that cannot be used, and gives its new path. */
export function setSettingsAside(): Promise<string> {
  return call("set_settings_aside", {});
}

/** The names of this computer's serial ports. */
export function serialPorts(): Promise<Array<string>> {
  return call("serial_ports", {});
}

/** Checks this computer, which can take some seconds. It needs no node. */
export function doctor(): Promise<Array<Finding>> {
  return call("doctor", {});
}

/** The latest 500 lines of the log, oldest first. It needs no node. */
export function readLog(): Promise<Array<string>> {
  return call("read_log", {});
}

/** Saves the whole log, for a bug report. Gives null if the operator cancels. */
export function saveLog(): Promise<Saved | null> {
  return call("save_log", {});
}

/** A link that opens the console's page, once. */
export function consoleLink(): Promise<string> {
  return call("console_link", {});
}

/** Stops the node, erases all that Picket keeps, and quits. After a failure it can be tried again. */
export function wipe(): Promise<null> {
  return call("wipe", {});
}

/** The devices that have been heard in the last hour, and the members of the mesh. */
export function devices(): Promise<Array<Device>> {
  return call("devices", {});
}

/** All-chat, the operator's team and role, then the other rooms by their latest message. */
export function rooms(): Promise<Array<RoomSummary>> {
  return call("rooms", {});
}

/** The direct room with the device that has this uid or callsign. */
export function findRoom(who: string): Promise<RoomId> {
  return call("find_room", {who});
}

/** Up to 100 messages of one room, oldest first. */
export function messages(room: RoomId, page: Page): Promise<Array<ChatMessage>> {
  return call("messages", {room, page});
}

/** The next 100 messages of all rooms after this `seq`, oldest first. Begin with 0. */
export function history(after: number): Promise<Array<ChatMessage>> {
  return call("history", {after});
}

/** Up to 100 messages from any room, newest first. */
export function searchChat(words: string): Promise<Array<ChatMessage>> {
  return call("search_chat", {words});
}

/** How each of these messages travelled, and who has confirmed it. Up to 1,000 at a time. */
export function evidence(seqs: Array<number>): Promise<Array<Evidence>> {
  return call("evidence", {seqs});
}

/** The devices that have confirmed the operator's alert. */
export function emergencyConfirmations(): Promise<Array<Confirmation>> {
  return call("emergency_confirmations", {});
}

/** Everything in the picture, at once. A page follows the batches instead. */
export function entities(): Promise<Array<Located>> {
  return call("entities", {});
}

/** All that is known about one entity. */
export function details(uid: string): Promise<EntityReport | null> {
  return call("details", {uid});
}

/** The markers that an open source or an upstream has changed or deleted, and can be restored. */
export function signedVersions(): Promise<Array<SignedVersion>> {
  return call("signed_versions", {});
}

/** Puts a marker back as the team last signed it, for all who had it. */
export function restoreSignedVersion(uid: string): Promise<null> {
  return call("restore_signed_version", {uid});
}

/** Removes every last known position, and gives how many there were. */
export function clearLastKnown(): Promise<number> {
  return call("clear_last_known", {});
}

/** The range and bearing from each point to the next. */
export function measure(points: Array<LatLon>): Promise<Array<RangeBearing>> {
  return call("measure", {points});
}

/** Changes the layers. */
export function changeLayers(command: LayerCommand): Promise<null> {
  return call("change_layers", {command});
}

/** What downloading an area of an online layer would take. */
export function estimate(layer: number, area: TileArea): Promise<Estimate> {
  return call("estimate", {layer, area});
}

/** An image or a vector tile, at `[z, x, y]`. It is empty where there is none. */
export function tile(layer: number, set: number, at: [number, number, number]): Promise<Bytes> {
  return call("tile", {layer, set, at});
}

/** Adds a part of a file to the next import. An `offset` of 0 begins a file. After a failure, all the files are to be sent again. */
export function upload(name: string, offset: number, bytes: Bytes): Promise<null> {
  return call("upload", {name, offset, bytes});
}

/** Deletes the files that have been uploaded. */
export function discardUploads(): Promise<null> {
  return call("discard_uploads", {});
}

/** Imports the files that have been uploaded. */
export function importUploads(): Promise<Array<ImportReport>> {
  return call("import_uploads", {});
}

/** Writes things on the map to a file. Gives their count and the file, or null if the operator cancels. */
export function exportFile(scope: ExportScope, format: ExportFormat): Promise<[number, Saved] | null> {
  return call("export_file", {scope, format});
}

/** Changes the mission key, and gives its status after that. */
export function key(command: KeyCommand): Promise<KeyStatus> {
  return call("key", {command});
}

/** Offers the key in a PNG, JPEG or WebP image of its QR code, or in a text file. */
export function offerKey(content: Bytes): Promise<KeyStatus> {
  return call("offer_key", {content});
}

/** The mission key itself. Keep it only while it is on screen. */
export function revealKey(): Promise<RevealedKey> {
  return call("reveal_key", {});
}

/** Saves the key's QR code. Gives null if the operator cancels. */
export function saveKey(): Promise<Saved | null> {
  return call("save_key", {});
}

/** Adds the servers of a request, or says what else it needs. */
export function addServer(request: ServerRequest): Promise<Onboarding> {
  return call("add_server", {request});
}

/** Changes whom the node connects to, or lets in. Gives the token that the command made. */
export function changeAccess(command: AccessCommand): Promise<string | null> {
  return call("change_access", {command});
}

/** Turns a channel on or off, on the server with the key `upstream`. Answers when the server has. */
export function setChannel(upstream: string, name: string, active: boolean): Promise<null> {
  return call("set_channel", {upstream, name, active});
}

/** Issues and saves a device's connection package. Gives null if the operator cancels. */
export function issuePackage(name: string, host: string | null): Promise<Saved | null> {
  return call("issue_package", {name, host});
}

/** This computer's serial ports, with those first that probably have a radio. */
export function radioPorts(): Promise<Array<RadioPort>> {
  return call("radio_ports", {});
}

/** Adds the radio at `connect`, or changes it. Without `choices`, removes it. */
export function setRadio(connect: string, choices: RadioChoices | null): Promise<null> {
  return call("set_radio", {connect, choices});
}

/** Changes a radio's own settings. Answers when they have been read back. */
export function changeRadio(connect: string, change: RadioChange): Promise<null> {
  return call("change_radio", {connect, change});
}
