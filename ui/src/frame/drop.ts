// Left to itself, the browser would leave the page for a dropped link. Files are imported.

export function refuseDrop(event: DragEvent): void {
  const inField = event.target instanceof Element && event.target.matches(":read-write");
  if (!inField || event.dataTransfer?.types.includes("Files")) event.preventDefault();
}
