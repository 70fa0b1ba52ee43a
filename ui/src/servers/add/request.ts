// Turns what the operator gave into parts of a request for a server.

import { isPort } from "../../links/ports";
import type { Entry, ServerRequest, Upload } from "../../node/api";

export type Protocol = "ssl" | "quic" | "tcp";

export interface Place {
  host: string;
  /** Empty for the protocol's usual one. */
  port: string;
  protocol: Protocol;
}

export interface Account {
  username: string;
  password: string;
  /** Null leaves it to the package, and without one means enrolling. */
  entry: Entry | null;
  enrolmentPort: string;
}

export const USUAL_PORTS: Record<Protocol, string> = { ssl: "8089", quic: "8090", tcp: "8087" };

/** The node reads no more than this, so larger files are not even loaded. */
const LIMIT_MEGABYTES = 32;

export function whyTooLarge(files: Pick<File, "size">[]): string | null {
  if (files.reduce((sum, { size }) => sum + size, 0) <= LIMIT_MEGABYTES * 1024 * 1024) return null;
  return `that is over ${LIMIT_MEGABYTES} MB, far more than a connection package holds; check that it is the right file`;
}

export function whyBadPorts(...ports: string[]): string | null {
  const bad = ports.map((port) => port.trim()).find((port) => port !== "" && !isPort(port));
  return bad === undefined ? null : `"${bad}" is not a port; give a number from 1 to 65535`;
}

/** What is typed as the host may have a port and a protocol already. Those chosen apart win. */
export function connectString(place: Place): string {
  const [typed, port] = [place.host.trim(), place.port.trim()];
  if (port === "" && place.protocol === "ssl") return typed;
  const web = /^https:\/\//i.test(typed);
  const bare = typed.replace(/^\w+:\/\//, "").replace(/\/.*|:(tcp|ssl|tls|quic)$/i, "");
  const [, host = `[${bare}]`, own] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(bare) ?? [];
  // The port of a web page is not that of the stream.
  return `${host}:${port || (!web && own) || USUAL_PORTS[place.protocol]}:${place.protocol}`;
}

/** An account that is only half typed is left out, so that the node asks for it. */
export function accountFields(account: Account): Partial<ServerRequest> {
  const { username, password, entry, enrolmentPort } = account;
  const given = entry !== "anonymous" && username.trim() !== "" && password !== "";
  return {
    ...(given && { username, password }),
    ...(entry && { entry }),
    ...(enrolmentPort.trim() !== "" && { enrolmentPort: Number(enrolmentPort) }),
  };
}

/** What a `tak://` link would connect to, and as whom. Never its token. */
export function describeLink(link: string): { host: string; username: string | null } | null {
  const query = /^\s*tak:[^?#]*\?([^#]*)/i.exec(link)?.[1] ?? "";
  const fields = [...new URLSearchParams(query.replaceAll("+", "%2B"))];
  const field = (name: string): string | undefined =>
    fields.find(([key]) => key.toLowerCase() === name)?.[1];
  const host = field("host")?.trim();
  if (!host) return null;
  try {
    // As the node reads it: in `https://friend@stranger`, the host is the stranger.
    const shown = /^https:\/\//i.test(host) ? new URL(host).hostname : host;
    return { host: shown, username: field("username") ?? null };
  } catch {
    return null;
  }
}

export function upload(name: string, file: Blob): Promise<Upload> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name, content: String(reader.result).replace(/^.*,/, "") });
    reader.onerror = () => reject(`"${name}" cannot be read; if it is a folder, choose its files`);
    reader.readAsDataURL(file);
  });
}
