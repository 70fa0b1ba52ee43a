<!-- One box that takes the map to a callsign, a place or coordinates. It asks rather than guess. -->
<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import { untrack } from "svelte";
  import { moveCursor } from "../controls/cursor";
  import Readings from "../controls/Readings.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import { failures } from "../messages/failures.svelte";
  import type { Status } from "../node/api";
  import { view } from "../state/view.svelte";
  import { answerTo, type Target } from "./answer";
  import type { Gazetteer } from "./gazetteer";
  import { namedOnMap } from "./named";
  import { loadGazetteer } from "./places";
  import { isShortcut } from "./shortcut";
  import { spot } from "./spot.svelte";
  import TargetRow from "./TargetRow.svelte";

  const PAGE_ROWS = 6;
  const EXAMPLES = [
    { name: "A name", value: "HERON  or  Paris, France" },
    { name: "Degrees", value: "46.5521, 7.9813  or  46°33′N 7°59′E" },
    { name: "MGRS", value: "32T MS 219 558" },
    { name: "UTM", value: "32T 421908 5155897" },
  ];

  let { status }: { status: Status } = $props();
  const id = $props.id();

  let root: HTMLElement;
  let text = $state("");
  let open = $state(false);
  let gazetteer: Gazetteer | null = $state.raw(null);
  let loading = $state(false);
  /** The target that the arrow keys are on. A key, not an index, so that arrivals do not move it. */
  let pointed: string | null = $state(null);

  const places = $derived.by(() => gazetteer?.find(text) ?? { exact: [], partial: [] });
  const { targets, sure, message } = $derived.by(() => {
    return answerTo(text, open && text ? untrack(() => namedOnMap(status)) : [], places);
  });
  const cursor = $derived(
    pointed === null && sure ? 0 : targets.findIndex(({ key }) => key === pointed),
  );

  async function load(): Promise<void> {
    loading = gazetteer === null;
    try {
      gazetteer = await loadGazetteer();
    } catch {
      failures.report(
        "Could not read the place names",
        "callsigns and coordinates still work; install Picket again to fix it",
      );
    }
    loading = false;
  }

  function go(target: Target): void {
    spot.at = target.kind === "coordinates" ? target.position : null;
    if (target.kind === "place") {
      view.destination = { position: target.position, zoom: target.zoom };
    } else if (target.kind === "named" && target.uid !== null) {
      view.select(target.uid);
      view.destination = { uid: target.uid };
    } else if (target.position) {
      view.destination = { position: target.position };
    }
    leave();
  }

  function leave(): void {
    [text, pointed] = ["", null];
    root.closest("main")?.querySelector("canvas")?.focus();
  }

  async function enter(): Promise<void> {
    // Until the places are in, a callsign that is also a town would seem to be certain.
    if (loading) await load();
    const target = targets[cursor];
    if (target) go(target);
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key, isComposing } = event;
    if (isComposing || key === "Home" || key === "End") return;
    const row = moveCursor(key, cursor, targets.length, PAGE_ROWS);
    if (key === "Enter") void enter();
    else if (key === "Escape") leave();
    else if (row !== null) pointed = targets[row]?.key ?? null;
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function summon(event: KeyboardEvent): void {
    if (!isShortcut(event)) return;
    event.preventDefault();
    const input = root.querySelector("input");
    input?.focus();
    input?.select();
  }
</script>

<svelte:window onkeydown={summon} />

<div class={["goto", { open }]} role="search" aria-label="Map" bind:this={root}>
  <TextInput
    icon={Search}
    bind:value={text}
    placeholder={open ? "Callsign, place or coordinates" : "Go to"}
    maxlength={100}
    role="combobox"
    aria-label="Go to a callsign, a place or coordinates"
    aria-keyshortcuts="/ Control+G"
    aria-expanded={open && targets.length > 0}
    aria-controls="{id}-list"
    aria-describedby="{id}-message"
    aria-activedescendant={open && cursor >= 0 ? `${id}-${cursor}` : undefined}
    data-testid="goto"
    onfocus={() => {
      open = true;
      void load();
    }}
    onblur={() => (open = false)}
    oninput={() => (pointed = null)}
    {onkeydown}
  />
  {#if !open && text === ""}<kbd aria-hidden="true">/</kbd>{/if}
  <!-- A press in the list must not take the focus, since losing that closes it. -->
  <div
    class="drop"
    role="presentation"
    hidden={!open}
    onmousedown={(event) => event.preventDefault()}
  >
    <div id="{id}-message" aria-live="polite">
      {#if text.trim() === ""}
        <div class="examples hint figures"><Readings readings={EXAMPLES} /></div>
      {:else if loading && targets.length === 0}
        <p class="hint">Reading the place names…</p>
      {:else if message}
        <p class={targets.length > 0 ? "question" : "hint"} data-testid="goto-message">{message}</p>
      {/if}
    </div>
    <ul id="{id}-list" role="listbox" aria-label="Where to go">
      {#each targets as target, index (target.key)}
        <TargetRow
          id="{id}-{index}"
          {target}
          current={index === cursor}
          {status}
          onclick={() => go(target)}
        />
      {/each}
    </ul>
  </div>
</div>

<style>
  .goto {
    position: absolute;
    top: var(--space-5);
    /* Beside the camera's buttons. */
    right: calc(var(--space-3) + var(--target) + var(--space-3));
    display: flex;
    flex-direction: column;
    gap: var(--space-1);
    width: 11em;
    max-height: calc(100% - 2 * var(--space-5) - var(--target) - var(--space-4));
  }

  .open {
    width: min(27em, 70%);
  }

  kbd {
    position: absolute;
    top: calc(var(--target) / 2);
    right: var(--space-2);
    padding: 0 6px;
    border: 1px solid var(--border-strong);
    border-radius: var(--space-1);
    color: var(--text-muted);
    font: inherit;
    font-size: var(--text-s);
    translate: 0 -50%;
    pointer-events: none;
  }

  .drop:not([hidden]) {
    display: flex;
    flex-direction: column;
    min-height: 0;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
  }

  p,
  .examples {
    padding: var(--space-2) var(--space-3);
  }

  .question {
    border-bottom: 1px solid var(--border);
    font-weight: 600;
  }

  ul {
    max-height: calc(9 * var(--target));
    overflow-y: auto;
  }
</style>
