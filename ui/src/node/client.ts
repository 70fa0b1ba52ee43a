// What the page needs of the node and the window, beside the generated calls in `calls.ts`.

import { invoke } from "@tauri-apps/api/core";
import type { Dropping, Failure } from "./api";
import { decodeBatch, type Batch } from "./batch";
import { nextBatch } from "./calls";
import { IN_BROWSER } from "./platform";

/** Waits for something to change. A busy page asks less often and gets larger batches. */
export async function readBatch(): Promise<Batch> {
  return decodeBatch(await nextBatch());
}

/** Waits for news of files that are brought to the window. Null if another call has taken over. */
export function nextDrop(): Promise<Dropping | null> {
  return invoke("next_drop");
}

/** Opens the window's file chooser. What is picked then comes as a drop. */
export function pickImport(): Promise<void> {
  return invoke("pick_import");
}

/** Opens the system's print dialog on the page. */
export async function print(): Promise<void> {
  return IN_BROWSER ? window.print() : invoke("print");
}

export async function fillScreen(on: boolean): Promise<void> {
  if (!IN_BROWSER) return invoke("fill_screen", { on });
  return on ? document.documentElement.requestFullscreen() : document.exitFullscreen();
}

/** What a rejected call means, also when the shell rather than the node rejected it. */
export function asFailure(error: unknown): Failure {
  const fromNode = typeof error === "object" && error !== null && "code" in error;
  return fromNode ? (error as Failure) : { code: "stopped", message: String(error) };
}
