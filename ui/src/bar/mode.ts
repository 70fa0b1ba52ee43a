// Listen and Active, as the bar and the first run offer them.

import Ear from "@lucide/svelte/icons/ear";
import RadioTower from "@lucide/svelte/icons/radio-tower";
import type { Segment } from "../controls/Segmented.svelte";
import type { Mode } from "../node/api";

export const MODES: Segment<Mode>[] = [
  { value: "listen", label: "Listen", icon: Ear },
  { value: "active", label: "Active", icon: RadioTower },
];
