// Lays lines and polygons that were drawn on a sphere flat, without streaks at the antimeridian.

/** Lets longitudes run on past ±180 rather than jump, and centres the line on the usual world. */
export function flattenLine(line) {
  let previous = line[0][0];
  const unbroken = line.map(([lon, lat]) => {
    previous = lon - 360 * Math.round((lon - previous) / 360);
    return [previous, lat];
  });
  const middle = unbroken.reduce((sum, [lon]) => sum + lon, 0) / unbroken.length;
  const shift = 360 * Math.round(middle / 360);
  return unbroken.map(([lon, lat]) => [lon - shift, lat]);
}

/** A ring that ends a whole turn from its start goes round a pole, and is closed through it. */
export function flattenRing(ring) {
  const flat = flattenLine(ring);
  const [first, last] = [flat[0], flat.at(-1)];
  if (Math.abs(last[0] - first[0]) < 180) return flat;
  const pole = 90 * Math.sign(first[1]);
  return [...flat, [last[0], pole], [first[0], pole], first];
}

/** The stretches of a ring that are real edges, and not where the data was cut at ±180. */
export function withoutSeams(ring) {
  const onSeam = ([lon]) => Math.abs(lon) > 179.99;
  const stretches = [[]];
  ring.forEach((point, at) => {
    if (at > 0 && onSeam(point) && onSeam(ring[at - 1])) stretches.push([]);
    stretches.at(-1).push(point);
  });
  return stretches.filter((stretch) => stretch.length > 1);
}

/** Cuts every corner once (Chaikin), which hides the steps of coarsely rounded coordinates. */
export function soften(line) {
  const between = (a, b) => [0.75 * a[0] + 0.25 * b[0], 0.75 * a[1] + 0.25 * b[1]];
  const cut = line.slice(1).flatMap((to, at) => [between(line[at], to), between(to, line[at])]);
  const closed = String(line[0]) === String(line.at(-1));
  return closed ? [...cut, cut[0]] : [line[0], ...cut, line.at(-1)];
}

/** Web Mercator, with the world one unit wide. */
export function project([lon, lat]) {
  const sine = Math.sin((Math.max(-85, Math.min(85, lat)) * Math.PI) / 180);
  return [lon / 360, Math.atanh(sine) / (2 * Math.PI)];
}

export function unproject([x, y]) {
  return [x * 360, (Math.atan(Math.sinh(y * 2 * Math.PI)) * 180) / Math.PI];
}

export function ringArea(ring) {
  const cross = ([x, y], at) => ring[at][0] * y - x * ring[at][1];
  return Math.abs(ring.slice(1).reduce((sum, point, at) => sum + cross(point, at), 0)) / 2;
}
