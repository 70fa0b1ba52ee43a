// What is on screen in one frame, sorted by how it is drawn. Clicks are tested against it too.

import type { Point, Viewport } from "../viewport";
import { sizeFor, type Size } from "./crowding";
import { REACH, type Track } from "./tracks";

/** The tracks of one rank that are in view. They share a size. */
export class Tier {
  readonly tracks: Track[] = [];
  size: Size = "full";
}

export class Scene {
  /** All that have a figure, because a callout may be in view while their own position is not. */
  readonly figures: Track[] = [];
  /** By rank. */
  readonly tiers = [new Tier(), new Tier(), new Tier()] as const;
  /** In no tier: it is always drawn in full, and on top. */
  selected: Track | null = null;

  /** The number of tracks in view, not counting shapes. */
  get count(): number {
    return this.tiers.reduce((sum, { tracks }) => sum + tracks.length, this.#selectedIcon.length);
  }

  get #selectedIcon(): Track[] {
    return this.selected?.hasIcon ? [this.selected] : [];
  }

  /** Gives every track its place on screen, and keeps those in view. */
  compose(tracks: Iterable<Track>, selected: Track | undefined, viewport: Viewport): void {
    this.selected = null;
    this.figures.length = 0;
    for (const tier of this.tiers) tier.tracks.length = 0;

    for (const track of tracks) {
      track.x = viewport.screenX(track.worldX);
      track.y = viewport.screenY(track.worldY);
      if (track.ornaments) this.figures.push(track);
      if (!viewport.shows(track.x, track.y, REACH)) continue;
      if (track === selected) this.selected = track;
      else if (track.hasIcon) this.tiers[track.rank].tracks.push(track);
    }

    // A tier is crowded by its own and by higher ranks, never by lower ones.
    let count = 0;
    for (const tier of this.tiers) {
      count += tier.tracks.length;
      tier.size = sizeFor(count, viewport.width * viewport.height, tier.size);
    }
  }

  /** The tracks within `radius` of a point, nearest first. Symbols come before dots under them. */
  near({ x, y }: Point, radius: number): Track[] {
    const distance = (track: Track): number => Math.hypot(track.x - x, track.y - y);
    const within = (tracks: Track[]): Track[] =>
      tracks.filter((track) => Math.abs(track.x - x) <= radius && distance(track) <= radius);
    const order = (track: Track): number =>
      distance(track) + (this.tiers[track.rank].size === "dot" ? radius : 0);

    return [this.#selectedIcon, ...this.tiers.map(({ tracks }) => tracks)]
      .flatMap(within)
      .sort((one, other) => order(one) - order(other) || one.rank - other.rank);
  }
}
