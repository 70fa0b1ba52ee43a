// The mark that is being drawn: the tool in hand and the points given so far.

import type { LatLon } from "../../node/api";
import { formOf, isOpenEnded, MAX_POINTS, type Kind } from "../form";
import { place } from "../place";

class Sketch {
  tool: Kind | null = $state(null);
  points: LatLon[] = $state.raw([]);
  /** What finishing now would save. */
  readonly form = $derived(this.tool && formOf(this.tool, this.points));
  /** It takes no further point. */
  readonly full = $derived(this.points.length >= (this.tool === "rangeLine" ? 2 : MAX_POINTS));
  #saving = false;

  /** Takes up a tool, or with null puts it down. Either way the points are dropped. */
  use(tool: Kind | null): void {
    this.tool = tool;
    this.points = [];
  }

  add(point: LatLon): void {
    if (!this.tool || this.#saving) return;
    // A further click moves the end, to measure from one place to several.
    this.points = [...(this.full ? this.points.slice(0, -1) : this.points), point];
    if (!isOpenEnded(this.tool) && this.tool !== "rangeLine") void this.finish();
  }

  undo(): void {
    this.points = this.points.slice(0, -1);
  }

  async finish(): Promise<void> {
    const { tool, form, points } = this;
    if (!tool || !form || this.#saving) return;
    this.#saving = true;
    const saved = await place(form);
    this.#saving = false;
    if (this.points !== points) return;
    // A long drawing outlives a failure, to be finished again.
    if (saved || !isOpenEnded(tool)) this.use(null);
  }
}

export const sketch = new Sketch();
