// Carries the calls of `calls.ts` to the node. Every call rejects with a `Failure`.

import { invoke } from "@tauri-apps/api/core";
import { encodeArguments } from "./base64";

export function call<T>(name: string, args: Record<string, unknown>): Promise<T> {
  return invoke("call", { name, arguments: encodeArguments(args) });
}
