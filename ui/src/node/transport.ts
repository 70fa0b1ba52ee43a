// Carries the calls of `calls.ts` to the node. Every call rejects with a `Failure`.

import { invoke } from "@tauri-apps/api/core";
import { encodeArguments } from "./base64";
import { consoleSession } from "./console/session";
import { IN_BROWSER } from "./platform";

export function call<T>(name: string, args: Record<string, unknown>): Promise<T> {
  const encoded = encodeArguments(args);
  return IN_BROWSER
    ? (consoleSession.call(name, encoded) as Promise<T>)
    : invoke("call", { name, arguments: encoded });
}
