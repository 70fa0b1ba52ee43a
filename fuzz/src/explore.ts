// A small coverage-guided fuzzer for the page's code, on V8's own counters.

import { createHash, randomInt } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";

/** Texts tried between two looks at the counters, which cost more than a text does. */
const BATCH = 200;

/**
 * Tries changed texts on `check` until it throws or SIGUSR2 comes. The program's arguments are
 * folders of seeds, and a text that reaches something new is kept in the first.
 */
export async function explore(
  check: (text: string) => void,
  words: string[],
  longest: number,
): Promise<void> {
  const folders = process.argv.slice(2);
  const seeds = folders.flatMap((folder) =>
    readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8")),
  );
  const reach = await watch();
  const known = new Set<string>();
  const corpus: string[] = [];
  const state = { executions: 0, stopped: false };
  process.on("SIGUSR2", () => (state.stopped = true));

  const novelties = async (texts: string[]): Promise<string[]> =>
    (await reach(() => texts.forEach(check))).filter((feature) => !known.has(feature));
  for (let texts = seeds; !state.stopped; await setImmediate()) {
    state.executions += texts.length;
    const together = await novelties(texts);
    for (const text of together.length > 0 ? texts : []) {
      const found = await novelties([text]);
      if (found.length === 0) continue;
      found.forEach((feature) => known.add(feature));
      corpus.push(text);
      writeFileSync(join(folders[0] ?? "", createHash("sha1").update(text).digest("hex")), text);
      console.log(`#${state.executions} NEW ft: ${known.size} corp: ${corpus.length}`);
    }
    // V8 names a block only if its count is not its parent's, as may be so in a batch alone.
    together.forEach((feature) => known.add(feature));
    texts = Array.from({ length: BATCH }, () => change(corpus, words).slice(0, longest));
  }
  console.log(`stat::number_of_executed_units: ${state.executions}`);
}

/** Gives a way to learn which blocks some work runs, and which regular expressions match. */
async function watch(): Promise<(work: () => void) => Promise<string[]>> {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });

  // The counters do not see into a regular expression, so the groups that it matched stand in.
  const matches = new Set<string>();
  const { exec } = RegExp.prototype;
  RegExp.prototype.exec = function (text) {
    const match = exec.call(this, text);
    if (match) matches.add(this.source + match.map((group) => Number(Boolean(group))).join(""));
    return match;
  };

  return async (work) => {
    matches.clear();
    work();
    const matched = [...matches];
    const { result } = await session.post("Profiler.takePreciseCoverage");
    const blocks = result
      .filter(({ url }) => url.includes("/ui/"))
      .flatMap(({ url, functions }) =>
        functions
          .flatMap(({ ranges }) => ranges)
          .map(({ startOffset, count }) => `${url}:${startOffset}:${count > 0}`),
      );
    return [...matched, ...blocks];
  };
}

function change(corpus: string[], words: string[]): string {
  let text = pick(corpus);
  for (let edits = 1 + randomInt(4); edits > 0; edits--) {
    const [at, other] = [randomInt(text.length + 1), pick(corpus)];
    const from = randomInt(other.length + 1);
    const piece = other.slice(from, from + randomInt(20));
    const added = pick(["", String(randomInt(10)), pick(words), pick(words), piece]);
    text = text.slice(0, at) + added + text.slice(at + pick([0, 1, added.length, randomInt(9)]));
  }
  return text;
}

function pick<T>(choices: T[]): T {
  return choices[randomInt(choices.length)] as T;
}
