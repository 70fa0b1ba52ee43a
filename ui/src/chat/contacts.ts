// The people that a chat can be started with: those on the map, and the rest of the mesh.

import { createSubscriber } from "svelte/reactivity";
import { teamColor } from "../mesh/peers";
import { peersInReach } from "../mesh/state";
import type { Described, MeshPeer, Status } from "../node/api";
import { node } from "../state/node.svelte";
import { picture } from "../state/picture";

/** `absence` says why somebody is not on the map. */
export type Contact = Omit<Described, "id"> & { absence?: string };

const NO_TEAM_COLOR = "#ffffff";

const byName = new Intl.Collator("en", { numeric: true });

/** An effect that calls this runs again when a contact comes, goes or is renamed. */
export const watchContacts = createSubscriber((update) =>
  picture.subscribe(({ described, removed }) => {
    if ([...described, ...removed].some(({ summary }) => summary.kind === "contact")) update();
  }),
);

export function contactsOnMap(): Described[] {
  watchContacts();
  return [...picture.contacts].map(({ summary }) => summary);
}

export function contacts(): Contact[] {
  const { status } = node;
  const unplaced = status
    ? peersInReach(status.mesh.link)
        .filter(({ uid }) => !picture.find(uid))
        .map((peer) => asContact(peer, status))
    : [];
  return [...contactsOnMap(), ...unplaced].sort((a, b) => byName.compare(a.label, b.label));
}

function asContact(peer: MeshPeer, status: Status): Contact {
  const { uid, callsign, team, role, listening } = peer;
  return {
    uid,
    label: callsign,
    kind: "contact",
    description: "Mesh peer",
    team,
    role,
    icon: { type: "team", color: teamColor(status, peer) ?? NO_TEAM_COLOR, badge: "" },
    via: { type: "mesh" },
    figure: null,
    own: false,
    stale: false,
    wrongClock: false,
    unverified: false,
    lastKnown: false,
    absence: listening ? "In Listen" : "No position",
  };
}
