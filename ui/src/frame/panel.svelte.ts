// Which side panel is open.

import { tick } from "svelte";

export type PanelId = "contacts" | "chat" | "mesh" | "links" | "settings";

class Panel {
  /** Null while it is collapsed. */
  open: PanelId | null = $state("contacts");

  /** Opens a panel and moves the focus into it, or to its `Section` with that id. */
  async show(id: PanelId, section = "panel"): Promise<void> {
    this.open = id;
    await tick();
    (document.getElementById(section) ?? document.getElementById("panel"))?.focus();
  }

  toggle(id: PanelId): void {
    this.open = this.open === id ? null : id;
  }
}

export const panel = new Panel();
