// What is on screen in one frame, sorted by how it is drawn. Clicks are tested against it too.

import type { Point, Viewport } from "../viewport";
import { sizeFor, type Size } from "./crowding";
import { REACH, type Track } from "./tracks";

/** Tracks that are drawn at one size. */
export interface Tier {
  tracks: Track[];
  size: Size;
}

export class Scene {
  /** All shapes, because a callout may be in view while its shape's own position is not. */
  readonly shapes: Track[] = [];
  readonly ordinary: Tier = { tracks: [], size: "full" };
  readonly prominent: Tier = { tracks: [], size: "full" };
  /** In neither tier: it is always drawn in full, and on top. */
  selected: Track | null = null;

  /** The number of tracks in view, not counting shapes. */
  get count(): number {
    const selected = this.selected && !this.selected.ornaments ? 1 : 0;
    return this.ordinary.tracks.length + this.prominent.tracks.length + selected;
  }

  /** Gives every track its place on screen, and keeps those in view. */
  compose(tracks: Iterable<Track>, selected: Track | undefined, viewport: Viewport): void {
    const { shapes, ordinary, prominent } = this;
    shapes.length = ordinary.tracks.length = prominent.tracks.length = 0;
    this.selected = null;

    for (const track of tracks) {
      track.x = viewport.screenX(track.worldX);
      track.y = viewport.screenY(track.worldY);
      if (track.ornaments) shapes.push(track);
      if (!viewport.shows(track.x, track.y, REACH)) continue;
      if (track === selected) this.selected = track;
      else if (!track.ornaments) (track.prominent ? prominent : ordinary).tracks.push(track);
    }

    const area = viewport.width * viewport.height;
    prominent.size = sizeFor(prominent.tracks.length, area, prominent.size);
    ordinary.size = sizeFor(prominent.tracks.length + ordinary.tracks.length, area, ordinary.size);
  }

  /** The tracks within `radius` of a point, nearest first. Symbols come before dots under them. */
  near({ x, y }: Point, radius: number): Track[] {
    const distance = (track: Track): number => Math.hypot(track.x - x, track.y - y);
    const within = (tracks: Track[]): Track[] =>
      tracks.filter((track) => Math.abs(track.x - x) <= radius && distance(track) <= radius);
    const amongDots = this.ordinary.size === "dot";
    const rank = (track: Track): number =>
      distance(track) + (amongDots && !track.prominent ? radius : 0);

    const selected = this.selected && !this.selected.ornaments ? [this.selected] : [];
    return [selected, this.prominent.tracks, this.ordinary.tracks]
      .flatMap(within)
      .sort((one, other) => rank(one) - rank(other) || one.summary.id - other.summary.id);
  }
}
