// Which side panel is open.

import { tick } from "svelte";

export type PanelId =
  "contacts" | "chat" | "layers" | "mesh" | "servers" | "bridge" | "gateway" | "links" | "settings";

class Panel {
  /** Null while it is collapsed. */
  open: PanelId | null = $state("contacts");
  /** The section that was last asked for. A panel with several views shows the one that has it. */
  section: string = $state("panel");

  /** Opens a panel and moves the focus into it, or to its `Section` with that id. */
  async show(id: PanelId, section = "panel"): Promise<void> {
    [this.open, this.section] = [id, section];
    await tick();
    (document.getElementById(section) ?? document.getElementById("panel"))?.focus();
  }

  toggle(id: PanelId): void {
    this.open = this.open === id ? null : id;
  }
}

export const panel = new Panel();
