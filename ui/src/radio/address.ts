// A radio's address, such as `serial:COM5`.

const TCP_PORT = 4403;

export type Connection = "serial" | "tcp" | "ble";

/** `typed` may already begin with the kind of connection. */
export function addressOf(connection: Connection, typed: string): string {
  return /^(serial|tcp|ble):/i.test(typed) ? typed : `${connection}:${typed}`;
}

export function withoutKind(address: string): string {
  return address.slice(address.indexOf(":") + 1);
}

/** The node adds the usual port to a TCP address that has none. */
export function isSameAddress(known: string, typed: string): boolean {
  return known === typed || known === `${typed}:${TCP_PORT}`;
}
