// The gateway's tokens, and a command that tries one.

import type { TokenFacts } from "../node/api";
import { formatDate, formatTime } from "../time/calendar";

/** Without a token, it asks for the one thing that needs none. Every shell reads these quotes. */
export function curlLine(url: string, token: string | null): string {
  const base = url.replace(/\/$/, "");
  if (token === null) return `curl "${base}/health"`;
  return `curl -H "Authorization: Bearer ${token}" "${base}/v1/tak/events"`;
}

export function describeToken({ expires }: TokenFacts, now: number): string {
  if (expires === null) return "Works until it is revoked";
  return `${expires > now ? "Expires" : "Expired"} ${formatDate(expires)}, ${formatTime(expires)}`;
}
