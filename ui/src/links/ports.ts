// The addresses that this computer listens on, written `address:port`.

import type { LanStatus } from "../node/api";
import type { Reach } from "./lan";

export const THIS_COMPUTER = "127.0.0.1";
export const EVERYWHERE = "0.0.0.0";

const HIGHEST_PORT = 65_535;

export function splitAddress(address: string): { host: string; port: string } {
  const colon = address.lastIndexOf(":");
  return { host: address.slice(0, colon), port: address.slice(colon + 1) };
}

export function isLoopback(address: string): boolean {
  return /^(127\.|\[::1\]:)/.test(address);
}

export function isPort(text: string): boolean {
  return /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= HIGHEST_PORT;
}

/** What others type to reach a port that listens at `address`. */
export function dialled(address: string, { interfaces }: Pick<LanStatus, "interfaces">): string[] {
  const { host, port } = splitAddress(address);
  if (host !== EVERYWHERE && host !== "[::]") return [address];
  return interfaces.flatMap(({ address, loopback }) => (loopback ? [] : `${address}:${port}`));
}

/** How far a service carries with these ports open. A client is proof of a network. */
export function servingReach(
  wanted: boolean,
  ports: (string | null)[],
  networked: boolean,
  clients: number,
): Reach {
  const open = ports.filter((port) => port !== null);
  if (!wanted) return "off";
  if (open.length === 0) return "nowhere";
  return clients > 0 || (networked && !open.every(isLoopback)) ? "network" : "thisComputer";
}
