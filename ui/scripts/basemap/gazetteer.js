// The index of names that Go to searches. `src/goto/gazetteer.ts` reads it, and gives its layout.

import { towns } from "./names.js";

/** About 100 m, which is finer than a town has a middle. */
const STEPS_IN_DEGREE = 1000;

/** `countries` are the features that name them on the map. */
export function packGazetteer(countries) {
  const regions = new Map();
  const steps = ([lon, lat]) => [lat, lon].map((angle) => Math.round(angle * STEPS_IN_DEGREE));

  function regionOf({ country, adminCode }) {
    // A province's code tells a reader something only where it is letters, as in the USA.
    const key = `${country} ${/^[A-Z]{2,3}$/.test(adminCode) ? adminCode : ""}`;
    if (!regions.has(key)) regions.set(key, regions.size);
    return regions.get(key);
  }

  const rows = towns()
    .sort((one, other) => other.population - one.population)
    .map((town) => [
      town.name,
      ...steps(town.loc.coordinates),
      regionOf(town),
      Number(town.population.toPrecision(2)),
    ]);
  const names = new Intl.DisplayNames("en", { type: "region" });

  return JSON.stringify({
    countries: countries.map(({ geometry, properties: { name, minzoom } }) => [
      name,
      ...steps(geometry.coordinates),
      minzoom,
    ]),
    regions: [...regions.keys()]
      .map((key) => key.split(" "))
      .map(([code, province]) => [names.of(code), code, province]),
    towns: rows,
  });
}
