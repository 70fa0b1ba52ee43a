// Passes on changes to the picture as if what is hidden were not in it.

import type { Described } from "../node/api";
import type { Entity, PictureChange } from "../state/picture";

/** Why an entity is not drawn. */
export type Hiding = "layer" | "filter";
export type Rule = (summary: Described) => Hiding | null;

export class Sieve {
  readonly #hidden = { layer: new Set<Entity>(), filter: new Set<Entity>() };
  #rule: Rule = () => null;

  /** How many entities the filters hide. */
  get filtered(): number {
    return this.#hidden.filter.size;
  }

  hides(entity: Entity): boolean {
    return this.#hidden.layer.has(entity) || this.#hidden.filter.has(entity);
  }

  pass({ described, moved, removed }: PictureChange): PictureChange {
    for (const entity of removed) this.#note(entity, null);
    for (const entity of described) this.#note(entity, this.#rule(entity.summary));
    if (this.#hidden.layer.size + this.filtered === 0) return { described, moved, removed };
    return {
      described: described.filter((entity) => !this.hides(entity)),
      moved: moved.filter((entity) => !this.hides(entity)),
      removed: [...removed, ...described.filter((entity) => this.hides(entity))],
    };
  }

  /** Gives what comes and goes by the new rule. */
  setRule(rule: Rule, entities: Iterable<Entity>): PictureChange {
    this.#rule = rule;
    const [shown, removed]: [Entity[], Entity[]] = [[], []];
    for (const entity of entities) {
      const was = this.hides(entity);
      this.#note(entity, rule(entity.summary));
      if (was !== this.hides(entity)) (was ? shown : removed).push(entity);
    }
    return { described: shown, moved: shown, removed };
  }

  #note(entity: Entity, why: Hiding | null): void {
    this.#hidden.layer.delete(entity);
    this.#hidden.filter.delete(entity);
    if (why) this.#hidden[why].add(entity);
  }
}
