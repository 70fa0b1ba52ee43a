// The gateway's tokens, and lines that try one.

import type { TokenFacts } from "../node/api";
import { formatDate, formatTime } from "../time/calendar";

export type Use = "read" | "send" | "stream";

function route(url: string, path: string): string {
  return url.replace(/\/$/, "") + path;
}

/** The one request that needs no token. */
export function healthLine(url: string): string {
  return `curl "${route(url, "/health")}"`;
}

/** A command, in quotes that every shell reads, or the stream's address. */
export function lineFor(use: Use, url: string, token: string): string {
  const base = route(url, "/v1/tak");
  const curl = `curl -H "Authorization: Bearer ${token}"`;
  return {
    read: `${curl} "${base}/events"`,
    send: `${curl} --data-binary "@event.xml" "${base}/inject"`,
    stream: `${base.replace(/^http/, "ws")}/stream?token=${token}`,
  }[use];
}

export function describeToken({ expires }: TokenFacts, now: number): string {
  if (expires === null) return "Works until it is revoked";
  return `${expires > now ? "Expires" : "Expired"} ${formatDate(expires)}, ${formatTime(expires)}`;
}
