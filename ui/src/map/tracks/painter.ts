// Paints one frame of a scene: dots, then symbols, then labels, the most important on top.

import type { Units } from "../../node/api";
import { formatDuration } from "../../time/duration";
import { formatWay } from "../../units/measures";
import { Dots } from "../gl/dots";
import { Sprites } from "../gl/sprites";
import type { Look } from "../look";
import type { Palette } from "../palette";
import { BADGE_RADIUS, paintBadge, type Badge } from "../symbols/badges";
import { iconKey, paintIcon } from "../symbols/icons";
import { fitLabel, paintLabel } from "../symbols/label";
import * as marks from "../symbols/marks";
import { worldX, worldY, type Point, type Viewport } from "../viewport";
import { Clearance, HOLD, type Hold } from "./clearance";
import { dotDiameter } from "./crowding";
import { placeLabels, type Bidder, type Label } from "./labels";
import type { Operator } from "./operator";
import type { Scene, Tier } from "./scene";
import { REACH, type Track } from "./tracks";

/** CSS pixels: room for some 600 different symbols, and for every label of a frame. */
const ATLAS_SIDE = 1024;

const SCALES = { full: 1, small: 0.62 };

/** CSS pixels that a label keeps from the middle of each kind of mark. */
const RADII = { symbol: 15, team: 13, casevac: 13, waypoint: 11, spot: 8, shape: 11 };
const OPERATOR_RADIUS = 19;
const CALLOUT_RADIUS = 7;

/** How far out a badge sits, across and up, as a part of its mark's radius. */
const BADGE_PLACE = 0.8;

/** A badge on a small symbol shrinks less than the symbol, to stay readable. */
const LEAST_BADGE_SCALE = 0.8;

/** The WebGL resources that last from frame to frame. */
export class Easel {
  readonly dots: Dots;
  readonly symbols: Sprites;
  readonly labels: Sprites;

  constructor(gl: WebGL2RenderingContext) {
    this.dots = new Dots(gl);
    this.symbols = new Sprites(gl, ATLAS_SIDE);
    this.labels = new Sprites(gl, ATLAS_SIDE);
  }
}

export class Painter {
  readonly #easel: Easel;
  readonly #viewport: Viewport;
  readonly #palette: Palette;
  readonly #units: Units;
  readonly #clearance: Clearance;

  constructor(easel: Easel, viewport: Viewport, { palette, units }: Look) {
    this.#easel = easel;
    this.#viewport = viewport;
    this.#palette = palette;
    this.#units = units;
    this.#clearance = new Clearance(viewport.width, viewport.height);
  }

  /** Returns the labels that found room. */
  paint(scene: Scene, operator: Operator | null): Label[] {
    const { dots, symbols, labels } = this.#easel;
    dots.begin(this.#viewport);
    symbols.begin(this.#viewport, this.#palette);
    labels.begin(this.#viewport, this.#palette);

    // Each step returns bids for labels. What is painted last is on top.
    const callouts = scene.figures.flatMap((track) => this.#ornaments(track));
    const shapes = this.#shapeNames(scene);
    const sensed = this.#tier(scene.tiers[2]);
    const markers = this.#tier(scene.tiers[1]);
    const people = this.#tier(scene.tiers[0]);
    const own = operator ? this.#operator(operator) : [];
    const selected = scene.selected ? [this.#selected(scene.selected)] : [];
    const bidders = [selected, own, people, markers, shapes, callouts, sensed]
      .flat()
      // A label whose mark is just off screen would seem to stand where the thing is.
      .filter(({ x, y }) => this.#viewport.shows(x, y, 0));
    const placed = placeLabels(bidders, this.#clearance, fitLabel);
    for (const label of placed) this.#label(label);

    const area = this.#viewport.width * this.#viewport.height;
    dots.draw(dotDiameter(scene.count, area), this.#palette);
    symbols.draw();
    labels.draw();
    return placed;
  }

  #tier({ tracks, size }: Tier): Bidder[] {
    if (size === "dot") {
      for (const track of tracks) this.#dot(track);
      return [];
    }
    return tracks.map((track) => this.#symbol(track, SCALES[size]));
  }

  #dot({ x, y, dotColor, stale }: Track): void {
    this.#easel.dots.put(x, y, dotColor, stale);
  }

  #symbol(track: Track, size: number, radius = size * RADII[track.summary.icon.type]): Bidder {
    const { symbols } = this.#easel;
    const { x, y, course, stale } = track;
    const { icon, unverified, lastKnown } = track.summary;

    const sprite = symbols.get(`${size} ${iconKey(icon)}`, (scale) =>
      paintIcon(icon, this.#palette, size * scale),
    );
    // A track is never left out because the atlas is full or busy.
    if (sprite) symbols.put(sprite, x, y, stale);
    else this.#dot(track);

    const corner = size * RADII[icon.type] * BADGE_PLACE;
    if (unverified) this.#badge(symbols, "unverified", { x: x + corner, y: y - corner }, size);
    if (lastKnown) this.#badge(symbols, "lastKnown", { x: x - corner, y: y - corner }, size);
    const hasBadge = unverified || lastKnown;
    const reach = Math.max(radius, hasBadge ? corner + size * BADGE_RADIUS : 0);

    this.#reserve(track, reach, holdOf(track));
    if (lastKnown) {
      const age = formatDuration((Date.now() - track.heard) / 1000, 1);
      return { ...bid(track, reach), note: `${age} old` };
    }
    if (!Number.isNaN(course)) this.#heading(track, size, radius);
    return bid(track, reach);
  }

  #badge(sprites: Sprites, badge: Badge, { x, y }: Point, size: number): void {
    const sprite = sprites.get(`${size} ${badge}`, (scale) =>
      paintBadge(badge, this.#palette, Math.max(size, LEAST_BADGE_SCALE) * scale),
    );
    if (sprite) sprites.put(sprite, x, y);
  }

  #heading({ x, y, course, stale }: Track, size: number, radius: number): void {
    const { symbols } = this.#easel;
    const arrow = symbols.get(`${size} heading`, (scale) =>
      marks.paintHeading(this.#palette, size * scale),
    );
    const reach = radius + size * marks.HEADING_RADIUS;
    const radians = (course * Math.PI) / 180;
    const at = { x: x + reach * Math.sin(radians), y: y - reach * Math.cos(radians) };
    if (arrow) symbols.put(arrow, at.x, at.y, stale, course);
    this.#reserve(at, (size * marks.HEADING_RADIUS) / 2);
  }

  #selected(track: Track): Bidder {
    const emphasis = { selected: true, insists: true, stale: false };
    if (!track.hasIcon) return { ...bidForShape(track), ...emphasis };

    const { symbols } = this.#easel;
    const ring = symbols.get("ring", (scale) => marks.paintRing(this.#palette, scale));
    if (ring) symbols.put(ring, track.x, track.y);
    return { ...this.#symbol(track, SCALES.full, marks.RING_RADIUS), ...emphasis };
  }

  #operator({ position, callsign, color, stale }: Operator): Bidder[] {
    const at = this.#onScreen(worldX(position.lon), worldY(position.lat));
    if (!at) return [];
    const { symbols } = this.#easel;
    const sprite = symbols.get(`operator ${color}`, (scale) =>
      marks.paintOperator(color, this.#palette, scale),
    );
    if (sprite) symbols.put(sprite, at.x, at.y, stale);
    this.#reserve(at, OPERATOR_RADIUS, HOLD.firm);
    const label = { uid: null, text: `${callsign} (${stale ? "last fix" : "you"})`, stale };
    return [{ ...at, ...label, radius: OPERATOR_RADIUS, hold: HOLD.firm, insists: true }];
  }

  #shapeNames({ figures, selected }: Scene): Bidder[] {
    return figures.filter((track) => !track.hasIcon && track !== selected).map(bidForShape);
  }

  #ornaments(shape: Track): Bidder[] {
    const { symbols } = this.#easel;
    return (shape.ornaments ?? []).flatMap((ornament) => {
      const at = this.#onScreen(ornament.worldX, ornament.worldY);
      if (!at) return [];
      const { type, color } = ornament;
      if (type === "callout" && !ornament.dot) {
        const text = ornament.way ? formatWay(ornament.way, this.#units) : ornament.text;
        return { ...bid(shape, 0), ...at, text };
      }

      const paint = type === "callout" ? marks.paintCalloutDot : marks.paintArrowhead;
      const sprite = symbols.get(`${type} ${color}`, (scale) => paint(color, this.#palette, scale));
      const degrees = type === "callout" ? 0 : ornament.degrees;
      if (sprite) symbols.put(sprite, at.x, at.y, shape.stale, degrees);
      this.#reserve(at, CALLOUT_RADIUS);
      return type === "callout"
        ? { ...bid(shape, CALLOUT_RADIUS), ...at, text: ornament.text }
        : [];
    });
  }

  #label({ bidder: { selected = false, stale, unverified }, fitted, box }: Label): void {
    const { labels } = this.#easel;
    const sprite = labels.get(`${selected} ${fitted.text}`, (scale) =>
      paintLabel(fitted, selected, this.#palette, scale),
    );
    if (sprite) labels.put(sprite, box.x, box.y, stale);
    if (!unverified) return;
    const corner = { x: box.x + box.width / 2 + BADGE_RADIUS / 2, y: box.y - BADGE_RADIUS };
    this.#badge(labels, "unverified", corner, SCALES.full);
  }

  #reserve({ x, y }: Point, radius: number, hold: Hold = HOLD.loose): void {
    this.#clearance.take({ x, y, width: 2 * radius, height: 2 * radius }, hold);
  }

  #onScreen(worldX: number, worldY: number): Point | null {
    const at = { x: this.#viewport.screenX(worldX), y: this.#viewport.screenY(worldY) };
    return this.#viewport.shows(at.x, at.y, REACH) ? at : null;
  }
}

function holdOf({ rank }: Track): Hold {
  return rank === 0 ? HOLD.firm : HOLD.loose;
}

function bidForShape(shape: Track): Bidder {
  return { ...bid(shape, 0), unverified: shape.summary.unverified };
}

function bid(track: Track, radius: number): Bidder {
  const { x, y, stale, summary } = track;
  return { x, y, uid: summary.uid, text: summary.label, radius, stale, hold: holdOf(track) };
}
