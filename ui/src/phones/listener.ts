// What the TAK listener's status means for the operator.

import type { ListenerClient } from "../node/api";

export function describeClient(client: ListenerClient): { name: string; detail: string } {
  const { address, device, callsign, vouched, protobuf, sent, received, refused } = client;
  const plain = vouched ? "On this computer" : "Unknown, not encrypted";
  const traffic = [`${received} received`, `${sent} sent`, refused > 0 && `${refused} refused`];
  return {
    name: callsign ?? device ?? "No callsign yet",
    detail: [
      `${device === null ? plain : `Package: ${device}`} · ${address}`,
      [protobuf ? "protobuf" : "XML", ...traffic].filter(Boolean).join(" · "),
    ].join("\n"),
  };
}
