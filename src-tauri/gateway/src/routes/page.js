// Keeps the page's counters live, and puts the gateway's own address in its examples.

/** @type {(id: string, text: string) => void} */
function show(id, text) {
  const element = document.getElementById(id);
  // A screen reader would read the state out again each time that it was replaced.
  if (element && element.textContent !== text) element.textContent = text;
}

/** @type {(milliseconds: number) => string} */
function duration(milliseconds) {
  const minutes = Math.floor(milliseconds / 60_000);
  const [days, hours] = [Math.floor(minutes / 1440), Math.floor(minutes / 60) % 24];
  return `${days ? `${days}d ` : ""}${days || hours ? `${hours}h ` : ""}${minutes % 60}m`;
}

async function refresh() {
  try {
    const answer = await fetch("counters", { signal: AbortSignal.timeout(5000) });
    const counts = await answer.json();
    show("events", counts.eventsAccepted.toLocaleString());
    show("entities", counts.activeEntities.toLocaleString());
    show("clients", counts.wsClients.toLocaleString());
    show("uptime", duration(counts.uptimeMs));
    show("state", `Operational · UDP ${counts.udpListening ? "listening" : "off"}`);
  } catch {
    show("state", "Not answering, so these counts are old. Check the network, and that Picket is running.");
  }
  setTimeout(refresh, 2000);
}

const base = new URL(".", location.href).href;
for (const example of document.querySelectorAll("pre")) {
  const text = example.textContent.replaceAll("http://HOST/", base);
  example.textContent = text.replaceAll("ws://HOST/", base.replace("http", "ws"));
}
void refresh();
