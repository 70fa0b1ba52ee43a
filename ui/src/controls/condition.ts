// How something is doing. The words always say what the tone does.

export type Tone = "good" | "pending" | "bad" | "idle";

export interface Condition {
  tone: Tone;
  text: string;
}
