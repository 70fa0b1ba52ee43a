// Answers "why can't I see them?": each thing in the way, with its remedy.

import { capitalised, sentence } from "../messages/sentence";
import type { MeshChoices, MeshStatus, Nearby, Stranger } from "../node/api";
import { HOST_COMPUTER } from "../node/platform";
import { hasBluetooth, isBluetoothOnly } from "./bluetooth";
import { hopsName, listed, whoIs } from "./peers";
import { peersInReach } from "./state";

export const MOST_HOPS = 5;

export interface Finding {
  cause:
    | Stranger
    | "problem"
    | "interface"
    | "discovery"
    | "listening"
    | "tooFar"
    | "lowPower"
    | "nobody";
  /** It may hold text from the network. */
  title: string;
  remedy: string;
  /** A change to the switches that fixes it. */
  fix?: { label: string; change: Partial<MeshChoices> };
}

/** `what` follows "A device nearby" or "3 devices nearby". */
const STRANGERS: Record<Stranger, { what: [one: string, several: string]; remedy: string }> = {
  otherKey: {
    what: ["has another key", "have another key"],
    remedy: "Compare fingerprints aloud. Whoever has the wrong one scans the commander's QR code.",
  },
  noKey: {
    what: ["has no key", "have no key"],
    remedy: "If they are with you, press Show key and let them scan it.",
  },
  hasKey: {
    what: ["has a key, and you have none", "have a key, and you have none"],
    remedy: "Ask them to show their key, and press Scan.",
  },
  otherTeam: {
    what: ["is on another team", "are on another team"],
    remedy: "Choose the same team in Settings, or turn the team filter off on both devices.",
  },
  otherVersion: {
    what: ["runs another version of the mesh", "run another version of the mesh"],
    remedy: "Install the same version of Picket on every device.",
  },
  noAnswer: {
    what: ["does not answer", "do not answer"],
    remedy:
      "Check that its mesh is on, that no firewall blocks UDP, and that the Wi-Fi does not isolate its clients.",
  },
};

export function findingsOf(mesh: MeshStatus): Finding[] {
  const { problem, address, interfaces } = mesh.link;
  if (problem !== null) {
    return [{ cause: "problem", title: "The mesh cannot run", remedy: sentence(problem) }];
  }
  if (address === null) return [];
  const findings = [...aboutDiscovery(mesh), ...aboutStrangers(mesh), ...aboutPeers(mesh)];
  if (peersInReach(mesh.link).length > 0) return findings;
  if (interfaces.length === 0 && !hasBluetooth(mesh.link)) return [noInterface(mesh), ...findings];
  if (hasBluetooth(mesh.link) && mesh.link.ble.power === "low") findings.push(LOW_POWER);
  if (isBluetoothOnly(mesh.link)) return findings.length > 0 ? findings : [NOBODY_IN_RANGE];
  return findings.some((each) => each !== LOW_POWER) ? findings : [nobody(mesh), ...findings];
}

const LOW_POWER: Finding = {
  cause: "lowPower",
  title: "Bluetooth is in Low Power",
  remedy: "It does not look for others, so it misses anybody who is in Low Power too.",
  fix: { label: "Change to Balanced", change: { power: "balanced" } },
};

const NOBODY_IN_RANGE: Finding = {
  cause: "nobody",
  title: "Nobody is in Bluetooth range",
  remedy:
    "Move closer, and check that the others have the mesh and Bluetooth on, with the same key. Finding each other can take a minute.",
};

function noInterface({ choices }: MeshStatus): Finding {
  const join = "Join the same Wi-Fi, hotspot or cable as your team. It needs no internet.";
  const title = `${capitalised(HOST_COMPUTER)} is on no network`;
  const finding = { cause: "interface", title } as const;
  if (choices.ble) return { ...finding, remedy: `${join} Or fix Bluetooth, below.` };
  const fix = { label: "Link over Bluetooth instead", change: { ble: true } };
  return { ...finding, remedy: join, fix };
}

function nobody({ mdns }: MeshStatus): Finding {
  const remedy = mdns
    ? "Check that the others are on the same network with their mesh on. If it blocks multicast, add one of them by address below."
    : "The settings file turns discovery (mDNS) off, so add a peer by address below.";
  return { cause: "nobody", title: "Nobody is nearby", remedy };
}

function aboutDiscovery({ link }: MeshStatus): Finding[] {
  const { discoveryProblem } = link;
  if (discoveryProblem === null || isBluetoothOnly(link)) return [];
  const remedy = `${sentence(discoveryProblem)} Add a peer by address below.`;
  return [{ cause: "discovery", title: "Picket cannot look for devices", remedy }];
}

function aboutStrangers({ link: { nearby }, choices }: MeshStatus): Finding[] {
  return [...new Set(nearby.map(({ why }) => why))].sort().map((cause) => {
    const devices = nearby.filter(({ why }) => why === cause);
    const { what, remedy } = STRANGERS[cause];
    const title =
      devices.length === 1
        ? `A device nearby ${what[0]}`
        : `${devices.length} devices nearby ${what[1]}`;
    const finding = { cause, title, remedy: `${listed(devices.map(deviceName))}. ${remedy}` };
    return cause === "otherTeam" && choices.teamFilter
      ? { ...finding, fix: { label: "Turn my team filter off", change: { teamFilter: false } } }
      : finding;
  });
}

function deviceName({ address, team }: Nearby): string {
  return team ? `${address} (${team})` : address;
}

function aboutPeers({ link, choices: { maxHops } }: MeshStatus): Finding[] {
  const findings: Finding[] = [];
  const listening = peersInReach(link).filter((peer) => peer.listening);
  if (listening.length > 0) {
    findings.push({
      cause: "listening",
      title: `${whoIs(listening)} in Listen`,
      remedy: "They are off the map until they go Active. They still get your messages.",
    });
  }
  const far = link.peers.filter(({ route }) => route && route.hops > maxHops);
  if (far.length > 0) {
    const needed = Math.min(MOST_HOPS, Math.max(...far.map(({ route }) => route?.hops ?? 0)));
    const fix = { label: `Raise the limit to ${needed}`, change: { maxHops: needed } };
    findings.push({
      cause: "tooFar",
      title: `${whoIs(far)} beyond your limit of ${hopsName(maxHops)}`,
      remedy: "Your position does not get that far. Messages and alerts do, a minute or more late.",
      ...(needed > maxHops && { fix }),
    });
  }
  return findings;
}
