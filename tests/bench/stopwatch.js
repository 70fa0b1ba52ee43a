// Put into the page by the window's benchmarks. Times are Unix milliseconds.

const { chart } = document.querySelector("[data-testid=map]");
const { map, tracks } = chart;
const canvas = map.getCanvas();
const gl = canvas.getContext("webgl2");

const HOSTILE = [0xff, 0x80, 0x80];

/** Waits for the frame to be drawn, so that it is not taken for done while it is only queued. */
function pixelAt(x, y) {
  const pixel = new Uint8Array(4);
  const ratio = canvas.width / canvas.clientWidth;
  const [left, bottom] = [Math.round(x * ratio), canvas.height - Math.round(y * ratio)];
  gl.readPixels(left, bottom, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
  return pixel;
}

function disc(color) {
  const brush = document.createElement("canvas").getContext("2d");
  brush.arc(8, 8, 7, 0, 2 * Math.PI);
  brush.fillStyle = color;
  brush.fill();
  return brush.getImageData(0, 0, 16, 16);
}

let awaited;

window.stopwatch = {
  /** Gives the west, south, east and north edges of the view, once it is drawn. */
  async look(lat, lon, zoom) {
    map.jumpTo({ center: [lon, lat], zoom });
    do await map.once("render");
    while (!map.areTilesLoaded());
    return map.getBounds().toArray().flat();
  },

  /** Hidden tracks are taken out of the layer, which leaves the basemap alone. */
  hideTracks: (hidden) => chart.setRule(() => (hidden ? "layer" : null)),

  /** Draws frame after frame. The time includes whatever else the page does between them. */
  async frames(seconds) {
    const frame = async () => {
      map.triggerRepaint();
      await map.once("render");
      return performance.now();
    };
    const began = await frame();
    let [count, now, drawn, labels] = [0, began, Infinity, Infinity];
    for (; now - began < seconds * 1000; count++) {
      now = await frame();
      drawn = Math.min(drawn, tracks.drawn);
      labels = Math.min(labels, tracks.labelled);
    }
    return { ms: (now - began) / count, count, drawn, labels };
  },

  /** Starts to watch for the first frame that has a hostile track at this place. */
  expectHostile(lat, lon) {
    const isThere = () => {
      const { x, y } = map.project([lon, lat]);
      const pixel = pixelAt(x, y);
      return HOSTILE.every((wanted, channel) => Math.abs(pixel[channel] - wanted) < 24);
    };
    awaited = new Promise((resolve) => {
      const watch = map.on("render", () => {
        if (!isThere()) return;
        resolve(Date.now());
        watch.unsubscribe();
      });
    });
  },

  /** Starts to watch for the end of the first frame in which an element shows `text`. */
  expectText(testid, text) {
    const isThere = () =>
      [...document.querySelectorAll(`[data-testid=${testid}]`)].some((found) =>
        found.textContent.includes(text),
      );
    if (isThere()) throw new Error(`${testid} already shows ${text}`);
    awaited = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!isThere()) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
      });
      observer.observe(document.body, { subtree: true, childList: true, characterData: true });
    });
  },

  seen: () => awaited,

  /** From now on, what the node reports goes to a GeoJSON source instead of Picket's layer. */
  useGeoJson() {
    map.removeLayer(tracks.id);
    map.addImage("hostile", disc(`rgb(${HOSTILE})`));
    map.addImage("other", disc("#80e0ff"));
    map.addSource("baseline", {
      type: "geojson",
      data: { type: "FeatureCollection", features: [] },
    });
    map.addLayer({
      id: "baseline",
      type: "symbol",
      source: "baseline",
      layout: {
        "icon-image": ["get", "icon"],
        "icon-allow-overlap": true,
        "icon-ignore-placement": true,
        "text-field": ["get", "label"],
        "text-font": map.getLayoutProperty("places", "text-font"),
        "text-size": 12,
        "text-offset": [0, 1.5],
        "text-optional": true,
      },
      paint: { "text-color": "#ffffff" },
    });

    const known = new Set();
    tracks.apply = ({ moved }) => {
      const [add, update] = [[], []];
      for (const { summary, lat, lon } of moved) {
        const { id, label, icon } = summary;
        const geometry = { type: "Point", coordinates: [lon, lat] };
        const properties = { label, icon: icon.sidc?.[1] === "H" ? "hostile" : "other" };
        if (known.has(id)) update.push({ id, newGeometry: geometry });
        else add.push({ type: "Feature", id, geometry, properties });
        known.add(id);
      }
      void map.getSource("baseline").updateData({ add, update });
    };
  },

  geoJsonTracks: () => new Set(map.querySourceFeatures("baseline").map(({ id }) => id)).size,
};
