// Whether the page is in Picket's own window, or in a browser through the console.

import { isTauri } from "@tauri-apps/api/core";

export const IN_BROWSER = !isTauri();

/** Where the node runs. Through a tunnel, a browser is on another computer. */
export const HOST_LAPTOP = IN_BROWSER ? "Picket's computer" : "this laptop";
export const HOST_COMPUTER = IN_BROWSER ? "Picket's computer" : "this computer";
