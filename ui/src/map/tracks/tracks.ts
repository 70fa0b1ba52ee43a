// The entities that have a place on the map, ready to draw, and whether a change to them shows.

import type { Described } from "../../node/api";
import { hasPosition, type Entity, type PictureChange } from "../../state/picture";
import { ornamentsOf, type Ornament } from "../figures/ornaments";
import { packColor } from "../gl/dots";
import { iconColor } from "../symbols/icons";
import { worldX, worldY, type Viewport } from "../viewport";

/** CSS pixels past the edge from which a symbol and its arrow can still reach the screen. */
export const REACH = 32;

/**
 * Who keeps a symbol and a label when the screen is crowded: first people and calls for help,
 * then what people placed, then what sensors report.
 */
export type Rank = 0 | 1 | 2;

export interface Track {
  readonly summary: Described;
  readonly rank: Rank;
  /** Copies of what every frame needs from the summary, to spare it a look there. */
  readonly stale: boolean;
  readonly dotColor: number;
  /** False for a shape, whose figure is drawn instead. Anything else may have both. */
  readonly hasIcon: boolean;
  /** The callouts and arrowheads of its figure; null if it has no figure. */
  readonly ornaments: Ornament[] | null;
  /** Web Mercator. */
  worldX: number;
  worldY: number;
  /** Whole degrees, or NaN. */
  course: number;
  /** Unix milliseconds. As of its last description, which suits a last known position. */
  readonly heard: number;
  /** CSS pixels, as of the last frame. */
  x: number;
  y: number;
}

export class Tracks {
  readonly #byId = new Map<number, Track>();

  all(): Iterable<Track> {
    return this.#byId.values();
  }

  of(entity: Entity | undefined): Track | undefined {
    return entity && this.#byId.get(entity.summary.id);
  }

  /** Takes in a change, and says whether it alters what `viewport` shows. */
  apply({ moved, removed }: PictureChange, viewport: Viewport): boolean {
    let shows = false;
    for (const entity of removed) shows = this.#remove(entity, viewport) || shows;
    for (const entity of moved) shows = this.#update(entity, viewport) || shows;
    return shows;
  }

  #remove({ summary }: Entity, viewport: Viewport): boolean {
    const track = this.#byId.get(summary.id);
    this.#byId.delete(summary.id);
    return track !== undefined && inView(track, viewport);
  }

  #update(entity: Entity, viewport: Viewport): boolean {
    if (!hasPosition(entity)) return this.#remove(entity, viewport);
    const known = this.#byId.get(entity.summary.id);
    if (known?.summary === entity.summary) return move(known, entity, viewport);

    const track = trackOf(entity);
    this.#byId.set(entity.summary.id, track);
    return inView(track, viewport) || (known !== undefined && inView(known, viewport));
  }
}

function trackOf({ summary, lat, lon, course, heard }: Entity): Track {
  return {
    summary,
    rank: rankOf(summary),
    stale: summary.stale,
    dotColor: packColor(iconColor(summary.icon)),
    hasIcon: summary.kind !== "shape" || !summary.figure,
    ornaments: summary.figure && ornamentsOf(summary.figure),
    worldX: worldX(lon),
    worldY: worldY(lat),
    course: Math.round(course),
    heard,
    x: NaN,
    y: NaN,
  };
}

function rankOf({ kind, icon }: Described): Rank {
  if (kind === "contact" || icon.type === "casevac") return 0;
  return kind === "track" ? 2 : 1;
}

/** Sprites sit on whole device pixels, so a move within one changes nothing. */
function move(track: Track, entity: Entity, viewport: Viewport): boolean {
  const [fromX, fromY] = [viewport.screenX(track.worldX), viewport.screenY(track.worldY)];
  const turned = !Object.is(track.course, Math.round(entity.course));
  track.worldX = worldX(entity.lon);
  track.worldY = worldY(entity.lat);
  track.course = Math.round(entity.course);

  const [x, y] = [viewport.screenX(track.worldX), viewport.screenY(track.worldY)];
  if (!viewport.shows(x, y, REACH) && !viewport.shows(fromX, fromY, REACH)) return false;
  return (
    turned || viewport.snap(x) !== viewport.snap(fromX) || viewport.snap(y) !== viewport.snap(fromY)
  );
}

function inView(track: Track, viewport: Viewport): boolean {
  return [track, ...(track.ornaments ?? [])].some((point) =>
    viewport.shows(viewport.screenX(point.worldX), viewport.screenY(point.worldY), REACH),
  );
}
