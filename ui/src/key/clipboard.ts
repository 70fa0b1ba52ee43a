// Reads a pasted image where the paste event leaves it out, as WebKitGTK's does.

/** Call it while handling a paste, which is what permits the read. */
export async function pastedImage(): Promise<Blob | null> {
  try {
    const items = await navigator.clipboard.read();
    return (
      (await items.find(({ types }) => types.includes("image/png"))?.getType("image/png")) ?? null
    );
  } catch {
    return null;
  }
}
