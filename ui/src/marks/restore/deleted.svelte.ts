// The team's markers that an open source or a server has deleted. The node does not announce
// them, so the page asks after something has left the picture or has come back.

import { createSubscriber } from "svelte/reactivity";
import { failures } from "../../messages/failures.svelte";
import type { SignedVersion } from "../../node/api";
import { signedVersions } from "../../node/calls";
import { asFailure } from "../../node/client";
import { node } from "../../state/node.svelte";
import { picture } from "../../state/picture";

/** However fast entities come and go, the node is asked at most once in this time. */
const ASK_SPACING_MS = 1000;

let deleted: SignedVersion[] = $state.raw([]);

async function ask(): Promise<void> {
  const title = "Could not list the deleted markers";
  try {
    const versions = await signedVersions();
    deleted = versions.filter((each) => each.deleted).sort((a, b) => b.time - a.time);
    failures.dismiss(title);
  } catch (error) {
    // A lost connection has its own message.
    if (node.failure === null) failures.report(title, asFailure(error).message);
  }
}

const watch = createSubscriber(() => {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const unsubscribe = picture.subscribe(({ described, removed }) => {
    const isBack = described.length > 0 && deleted.some(({ uid }) => picture.find(uid));
    if (removed.length === 0 && !isBack) return;
    timer ??= setTimeout(() => {
      timer = undefined;
      void ask();
    }, ASK_SPACING_MS);
  });
  void ask();
  return () => {
    unsubscribe();
    clearTimeout(timer);
  };
});

/** The latest signed first. An effect that calls this runs again when the answer changes. */
export function deletedMarkers(): SignedVersion[] {
  watch();
  return deleted;
}
