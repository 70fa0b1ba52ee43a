// What the operator has chosen to see that the node need not know of.

import type { LayerStatus } from "../node/api";
import type { Filter } from "./rule";

const GRID_KEY = "picket.map.grid";

class Showing {
  /** They last only for this run, so that nobody starts with part of the picture missing. */
  filters: Filter[] = $state.raw([]);
  /** How many entities they hide. The map keeps it current. */
  filtered: number = $state(0);
  /** An opacity that is being dragged, and is not yet saved. */
  preview: { id: number; opacity: number } | null = $state.raw(null);
  grid: boolean = $state(recallGrid());

  toggle(filter: Filter): void {
    const others = this.filters.filter((other) => other !== filter);
    this.filters = others.length < this.filters.length ? others : [...others, filter];
  }

  previewed(layer: LayerStatus): LayerStatus {
    return this.preview?.id === layer.id ? { ...layer, ...this.preview } : layer;
  }

  setGrid(on: boolean): void {
    this.grid = on;
    try {
      localStorage.setItem(GRID_KEY, String(on));
    } catch {
      // It then lasts for this run.
    }
  }
}

function recallGrid(): boolean {
  try {
    return localStorage.getItem(GRID_KEY) === "true";
  } catch {
    return false;
  }
}

export const showing = new Showing();
