// Layers, counts and sizes in words.

import type { AreaStatus, LayerStatus } from "../node/api";

/** Such as `1,200 tiles`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} KB`;
  const [amount, unit] = bytes < 1e9 ? [bytes / 1e6, "MB"] : [bytes / 1e9, "GB"];
  return `${amount.toLocaleString("en", { maximumFractionDigits: amount < 10 ? 1 : 0 })} ${unit}`;
}

export function areasOf({ kind }: LayerStatus): AreaStatus[] {
  return kind.type === "online" ? kind.areas : [];
}

/** The first and last zoom that any of a layer's sets has. */
export function zoomsOf({ sets }: LayerStatus): [number, number] {
  return [Math.min(...sets.map((set) => set.minZoom)), Math.max(...sets.map((set) => set.maxZoom))];
}

export function describe(layer: LayerStatus): string {
  const { kind, file, sets, visible } = layer;
  const zooms = sets.length > 0 && `zooms ${zoomsOf(layer).join("–")}`;
  const parts = {
    overlay: [kind.type === "overlay" && counted(kind.count, "item"), file],
    file: [file, zooms],
    online: [visible ? "Online" : "Online, fetched only when on", zooms],
  };
  return parts[kind.type].filter(Boolean).join(" · ");
}
