// Changes some of the mesh's switches and keeps the rest.

import { sendSettings } from "../messages/send";
import type { MeshChoices } from "../node/api";
import { node } from "../state/node.svelte";

export async function changeMesh(change: Partial<MeshChoices>): Promise<boolean> {
  const choices = node.status?.mesh.choices;
  return choices !== undefined && sendSettings("mesh", { ...choices, ...change });
}
