// Keeps the page's counters live, and puts the gateway's own address in its examples.

/** @type {(id: string, text: string) => void} */
const show = (id, text) => document.getElementById(id)?.replaceChildren(text);

/** @type {(milliseconds: number) => string} */
function duration(milliseconds) {
  const minutes = Math.floor(milliseconds / 60_000);
  const [days, hours] = [Math.floor(minutes / 1440), Math.floor(minutes / 60) % 24];
  return `${days ? `${days}d ` : ""}${days || hours ? `${hours}h ` : ""}${minutes % 60}m`;
}

async function refresh() {
  try {
    const counts = await (await fetch("counters")).json();
    show("events", counts.eventsAccepted.toLocaleString());
    show("entities", counts.activeEntities.toLocaleString());
    show("clients", counts.wsClients.toLocaleString());
    show("uptime", duration(counts.uptimeMs));
    show("state", `Operational · UDP ${counts.udpListening ? "listening" : "off"}`);
  } catch {
    show("state", "Not answering");
  }
  setTimeout(refresh, 2000);
}

const base = new URL(".", location.href).href;
for (const example of document.querySelectorAll("pre")) {
  const text = example.textContent.replaceAll("http://HOST/", base);
  example.textContent = text.replaceAll("ws://HOST/", base.replace("http", "ws"));
}
void refresh();
