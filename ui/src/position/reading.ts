// What comes of reading a typed position.

import type { LatLon } from "../node/api";

export interface Understood {
  position: LatLon;
  /** For a grid reference, the side in metres of the square whose centre is `position`. */
  square?: number;
  /** With no N, S, E or W, the place if the longitude came first, against custom. */
  swapped?: LatLon;
}

/** One of the places that a text may mean. */
export interface Candidate {
  position: LatLon;
  /** How the text is read to get it. */
  meaning: string;
}

export interface Misread {
  /** What is wrong with the text, and how to fix it. */
  problem: string;
  /** With these, the problem is a question, and they are its answers. */
  candidates?: Candidate[];
}
