// What comes of reading a typed position.

import type { LatLon } from "../node/api";

export interface Understood {
  position: LatLon;
  /** For a grid reference, the side in metres of the square whose centre is `position`. */
  square?: number;
}

export interface Misread {
  /** What is wrong with the text, and how to mend it. */
  problem: string;
}
