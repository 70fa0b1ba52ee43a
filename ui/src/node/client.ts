// The window's only door to the node. Every call rejects with a `Failure`.

import { invoke } from "@tauri-apps/api/core";
import type { Command, Details, Failure } from "./api";
import { decodeBatch, type Batch } from "./batch";

/** Starts the node unless it runs. The next batch then begins with the whole picture. */
export function connect(): Promise<void> {
  return invoke("connect");
}

/** Waits for something to change. A busy window asks less often and gets larger batches. */
export async function nextBatch(): Promise<Batch> {
  return decodeBatch(await invoke<ArrayBuffer>("next_batch"));
}

export function execute(command: Command): Promise<void> {
  return invoke("execute", { command });
}

export function details(uid: string): Promise<Details | null> {
  return invoke("details", { uid });
}

/** What a rejected call means, also when the shell rather than the node rejected it. */
export function asFailure(error: unknown): Failure {
  const fromNode = typeof error === "object" && error !== null && "code" in error;
  return fromNode ? (error as Failure) : { code: "stopped", message: String(error) };
}
