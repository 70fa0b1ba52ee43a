// The window's only door to the node. Every call rejects with a `Failure`.

import { invoke } from "@tauri-apps/api/core";
import type {
  AccessCommand,
  ChatMessage,
  Command,
  Confirmation,
  Details,
  Dropping,
  Estimate,
  Evidence,
  ExportFormat,
  ExportScope,
  Failure,
  Finding,
  KeyCommand,
  KeyStatus,
  LatLon,
  LayerCommand,
  Onboarding,
  RevealedKey,
  Page,
  RangeBearing,
  RoomId,
  RoomSummary,
  ServerRequest,
  TileArea,
} from "./api";
import { decodeBatch, type Batch } from "./batch";

/** Starts the node unless it runs. The next batch then begins with the whole picture. */
export function connect(): Promise<void> {
  return invoke("connect");
}

/** Waits for something to change. A busy window asks less often and gets larger batches. */
export async function nextBatch(): Promise<Batch> {
  return decodeBatch(await invoke<ArrayBuffer>("next_batch"));
}

/** Gives the key of the group or mark that the command made. */
export function execute(command: Command): Promise<string | null> {
  return invoke("execute", { command });
}

export function details(uid: string): Promise<Details | null> {
  return invoke("details", { uid });
}

/** All-chat, the operator's team and role, then the other rooms by their latest message. */
export function rooms(): Promise<RoomSummary[]> {
  return invoke("rooms");
}

/** Up to 100 messages, oldest first. */
export function messages(room: RoomId, page: Page): Promise<ChatMessage[]> {
  return invoke("messages", { room, page });
}

/** How each of these messages travelled, and who has confirmed it. Up to 1,000 at a time. */
export function evidence(seqs: number[]): Promise<Evidence[]> {
  return invoke("evidence", { seqs });
}

/** The devices that have confirmed the operator's alert. */
export function emergencyConfirmations(): Promise<Confirmation[]> {
  return invoke("emergency_confirmations");
}

/** Up to 100 messages from any room, newest first. */
export function searchChat(words: string): Promise<ChatMessage[]> {
  return invoke("search_chat", { words });
}

/** The way from each point to the next. */
export function measure(points: LatLon[]): Promise<RangeBearing[]> {
  return invoke("measure", { points });
}

/** The names of this computer's serial ports. */
export function serialPorts(): Promise<string[]> {
  return invoke("serial_ports");
}

/** Gives the key's status after the command. */
export function key(command: KeyCommand): Promise<KeyStatus> {
  return invoke("key", { command });
}

/** Offers the key in a PNG, JPEG or WebP picture of its QR code, or in a text file. */
export function offerKey(content: ArrayBuffer): Promise<KeyStatus> {
  return invoke("offer_key", content);
}

/** The mission key itself. Keep it only while it is on screen. */
export function revealKey(): Promise<RevealedKey> {
  return invoke("reveal_key");
}

/** Asks where to save the key's QR code. Gives the path, or null if the operator cancels. */
export function saveKey(): Promise<string | null> {
  return invoke("save_key");
}

/** Adds the servers of a request, or says what else it needs. */
export function addServer(request: ServerRequest): Promise<Onboarding> {
  return invoke("add_server", { request });
}

/** Gives the token that the command made. */
export function changeAccess(command: AccessCommand): Promise<string | null> {
  return invoke("change_access", { command });
}

/** Asks where to save a device's package. Gives the path, or null if the operator cancels. */
export function issuePackage(name: string, host: string): Promise<string | null> {
  return invoke("issue_package", { name, host });
}

/** Waits for news of files that are brought to the window. Null if another call has taken over. */
export function nextDrop(): Promise<Dropping | null> {
  return invoke("next_drop");
}

/** Opens the file chooser. What is picked then comes as a drop. */
export function pickImport(): Promise<void> {
  return invoke("pick_import");
}

/** Asks where to export. Gives the count and the path, or null if the operator cancels. */
export function exportFile(
  scope: ExportScope,
  format: ExportFormat,
): Promise<[count: number, path: string] | null> {
  return invoke("export", { scope, format });
}

export function changeLayers(command: LayerCommand): Promise<void> {
  return invoke("change_layers", { command });
}

/** What downloading an area of an online layer would take. */
export function estimate(layer: number, area: TileArea): Promise<Estimate> {
  return invoke("estimate", { layer, area });
}

/** A picture or a vector tile. It is empty where there is none. */
export function tile(
  layer: number,
  set: number,
  at: [z: number, x: number, y: number],
): Promise<ArrayBuffer> {
  return invoke("tile", { layer, set, at });
}

/** Checks this laptop, which can take some seconds. It needs no node. */
export function doctor(): Promise<Finding[]> {
  return invoke("doctor");
}

/** Stops the node, erases all that Picket keeps and quits. After a failure, it may be tried again. */
export function wipe(): Promise<void> {
  return invoke("wipe");
}

/** Renames a settings file that cannot be used, and gives its new path. */
export function setSettingsAside(): Promise<string> {
  return invoke("set_settings_aside");
}

/** Opens the system's print dialog on the page. */
export function print(): Promise<void> {
  return invoke("print");
}

export function fillScreen(on: boolean): Promise<void> {
  return invoke("fill_screen", { on });
}

/** What a rejected call means, also when the shell rather than the node rejected it. */
export function asFailure(error: unknown): Failure {
  const fromNode = typeof error === "object" && error !== null && "code" in error;
  return fromNode ? (error as Failure) : { code: "stopped", message: String(error) };
}
