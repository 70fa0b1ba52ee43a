// What each tool asks for next.

import { MAX_POINTS, type Kind } from "../form";

export function promptFor(tool: Kind, points: number): string {
  if (points >= MAX_POINTS) return `A shape takes at most ${MAX_POINTS} points`;
  switch (tool) {
    case "line":
    case "route":
      if (points === 0) return `Click where the ${tool} starts`;
      return points === 1 ? "Click the next point" : "Click the next point, or finish";
    case "polygon":
      if (points === 0) return "Click the first corner";
      return points < 3 ? "Click the next corner" : "Click the next corner, or finish";
    case "circle":
      return points === 0 ? "Click the centre of the circle" : "Click the edge of the circle";
    case "rangeLine":
      if (points === 0) return "Click where to measure from";
      return points === 1 ? "Click where to measure to" : "Keep it, or click another end";
    default:
      return `Click where the ${tool} marker goes`;
  }
}
