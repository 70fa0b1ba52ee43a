// What the upstreams' statuses mean for the operator.

import type { Condition } from "../controls/condition";
import type { Reach } from "../links/lan";
import type { UpstreamReport } from "../node/api";
import { formatDate } from "../time/calendar";
import { formatDuration } from "../time/duration";
import { SILENCE_NAMES, silenceAmong, silenceOf } from "./channels";

/** Long enough to get a new package before a deployment. */
const EXPIRY_NOTICE_MS = 30 * 24 * 60 * 60 * 1000;

export function isConnected({ link }: UpstreamReport): boolean {
  return link.state.type === "connected";
}

/** A server on which no channel carries the operator's events reaches nobody. */
export function upstreamReach(upstreams: UpstreamReport[]): Reach {
  if (upstreams.some((each) => isConnected(each) && !silenceOf(each))) return "network";
  return upstreams.some(({ enabled }) => enabled) ? "nowhere" : "off";
}

export function conditionOf({ enabled, problem, link }: UpstreamReport, now: number): Condition {
  if (!enabled) return { tone: "idle", text: "Turned off" };
  if (problem !== null) return { tone: "bad", text: "Cannot start" };
  const { state } = link;
  if (state.type === "connected") {
    return { tone: "good", text: `Connected for ${formatDuration((now - state.since) / 1000, 1)}` };
  }
  if (state.type === "waiting" && state.until > now) {
    const wait = formatDuration(Math.ceil((state.until - now) / 1000));
    return { tone: "bad", text: `Not connected. Trying again in ${wait}` };
  }
  return { tone: "pending", text: "Connecting…" };
}

/** Short enough for the bar. A retry is still a failure, or the bar would flicker. */
export function upstreamSummary(upstreams: UpstreamReport[]): Condition {
  const wanted = upstreams.filter(({ enabled }) => enabled);
  if (wanted.length === 0) return { tone: "idle", text: upstreams.length > 0 ? "Off" : "None" };
  const silence = silenceAmong(wanted);
  if (silence) return { tone: "bad", text: SILENCE_NAMES[silence] };
  if (wanted.some((each) => isConnected(each) && each.warnings.length > 0)) {
    return { tone: "bad", text: "Problem" };
  }
  const down = wanted.filter((upstream) => !isConnected(upstream));
  const failed = down.some(({ problem, link }) => (problem ?? link.lastError) !== null);
  return {
    tone: failed ? "bad" : down.length > 0 ? "pending" : "good",
    text: `${wanted.length - down.length} of ${wanted.length}`,
  };
}

/** Null while the end of a certificate is far off. Otherwise it follows "The certificate". */
export function expiryWarning(expires: number, now: number): string | null {
  if (expires <= now) return `expired on ${formatDate(expires)}`;
  const left = formatDuration((expires - now) / 1000, 1);
  return expires - now < EXPIRY_NOTICE_MS ? `expires in ${left}, on ${formatDate(expires)}` : null;
}
