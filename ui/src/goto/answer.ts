// Works out what the text in the Go to box may mean, and whether that needs a question.

import type { LatLon } from "../node/api";
import { formatPosition } from "../position/format";
import { parsePosition } from "../position/parse";
import type { Candidate } from "../position/reading";
import type { Found, Place } from "./gazetteer";
import { keyOf } from "./name";

/** Somebody or something on the map. The operator has no uid there. */
export interface Named {
  uid: string | null;
  name: string;
  note: string;
  position: LatLon | null;
}

export type Target = { key: string; name: string; note: string } & (
  | { kind: "coordinates"; position: LatLon }
  | ({ kind: "named" } & Named)
  | ({ kind: "place" } & Place)
);

export interface Answer {
  targets: Target[];
  /** The first target is what was meant, so Enter may take it. */
  sure: boolean;
  /** Otherwise the question, or why there is nothing to choose from. */
  message: string | null;
}

const MOST_LISTED = 40;
const MOST_PARTIAL = 6;

export function answerTo(text: string, named: Named[], places: Found<Place>): Answer {
  const reading = parsePosition(text);
  if (reading === null) return { targets: [], sure: false, message: null };
  const things = findNamed(text, named);
  const [exact = [], partial = []] = (["exact", "partial"] as const).map((how): Target[] => [
    ...things[how].map((thing) => ({
      ...thing,
      kind: "named" as const,
      key: thing.uid === null ? "you" : `named ${thing.uid}`,
    })),
    ...places[how].map((place, index) => ({
      ...place,
      kind: "place" as const,
      key: `${how} ${index}`,
    })),
  ]);

  if ("position" in reading) {
    const { position, square = 1, swapped } = reading;
    const meaning = square > 1 ? `Centre of a ${square} m square` : "Coordinates";
    const others = swapped ? [{ position: swapped, meaning: "If the longitude came first" }] : [];
    const targets = [...[{ position, meaning }, ...others].map(coordinates), ...exact];
    return exact.length === 0 ? certain(targets) : question("Coordinates, or a name?", targets);
  }
  if (reading.candidates) {
    return question(reading.problem, [...reading.candidates.map(coordinates), ...exact]);
  }

  const targets = [...exact, ...partial];
  if (exact.length === 1 || targets.length === 1) return certain(targets);
  if (exact.length > 1) return question(whichOf(exact.length), targets);
  if (targets.length > 0) return question("Which do you mean?", targets);
  const numeric = /^\P{L}*(?:[NSEW]\P{L}*)?\d/iu.test(text);
  return question(numeric ? reading.problem : NOTHING, []);
}

const NOTHING = "Nothing on the map, and no town or country, has that name. Check the spelling.";

function whichOf(count: number): string {
  const advice = count > MOST_LISTED ? " Add its country to see fewer." : "";
  return `${count.toLocaleString("en")} have that name. Which do you mean?${advice}`;
}

function certain(targets: Target[]): Answer {
  return { targets, sure: true, message: null };
}

function question(message: string, targets: Target[]): Answer {
  return { targets: targets.slice(0, MOST_LISTED), sure: false, message };
}

/** In DMS whatever was typed, because its letters give away a forgotten minus sign. */
function coordinates({ position, meaning }: Candidate): Target {
  const name = formatPosition(position, "dms");
  return { kind: "coordinates", key: `${meaning} ${name}`, name, note: meaning, position };
}

function findNamed(text: string, named: Named[]): Found<Named> {
  // A callsign may be all punctuation or emoji, which leave no key.
  const comparable = (name: string): string => keyOf(name) || name.trim();
  const wanted = comparable(text);
  const found: Found<Named> = { exact: [], partial: [] };
  for (const thing of named) {
    const key = comparable(thing.name);
    if (key === wanted) found.exact.push(thing);
    else if (found.partial.length < MOST_PARTIAL && key.includes(wanted)) found.partial.push(thing);
  }
  return found;
}
