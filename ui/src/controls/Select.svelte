<!-- A drop-down list. The system draws the native one, in colours that ignore the night theme. -->
<script lang="ts">
  import Check from "@lucide/svelte/icons/check";
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import { moveCursor } from "./cursor";
  import Swatch from "./Swatch.svelte";

  interface Option {
    name: string;
    /** What choosing it gives, if not its name. No two options may have the same. */
    value?: string;
    color?: string;
  }

  interface Props {
    id: string;
    label: string;
    options: Option[];
    value: string;
    /** Shown in place of a value that no option has. */
    placeholder?: string;
    testid: string;
  }

  const PAGE_ROWS = 6;

  let { id, label, options, value = $bindable(), placeholder, testid }: Props = $props();

  const valueOf = (option: Option): string => option.value ?? option.name;

  let open = $state(false);
  let cursor = $state(0);
  const chosen = $derived(options.findIndex((option) => valueOf(option) === value));
  const color = $derived(options[chosen]?.color);

  function toggle(): void {
    open = !open;
    cursor = Math.max(chosen, 0);
  }

  function choose(index: number): void {
    const option = options[index];
    if (option) value = valueOf(option);
    open = false;
  }

  function nextStartingWith(letter: string): number | null {
    const matches = options.flatMap(({ name }, index) =>
      name[0]?.toLowerCase() === letter.toLowerCase() ? [index] : [],
    );
    return matches.find((index) => index > cursor) ?? matches[0] ?? null;
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key } = event;
    const target = moveCursor(key, cursor, options.length, PAGE_ROWS) ?? nextStartingWith(key);
    if (key === "Enter" || key === " ") {
      if (open) choose(cursor);
      else toggle();
    } else if (key === "Escape" && open) {
      open = false;
    } else if (target === null) {
      return;
    } else if (!open && key.startsWith("Arrow")) {
      toggle();
    } else {
      open = true;
      cursor = target;
    }
    event.preventDefault();
  }

  $effect(() => {
    if (open) document.getElementById(`${id}-${cursor}`)?.scrollIntoView({ block: "nearest" });
  });
</script>

<div>
  <button
    {id}
    type="button"
    role="combobox"
    aria-expanded={open}
    aria-controls="{id}-list"
    aria-activedescendant={open ? `${id}-${cursor}` : undefined}
    data-testid={testid}
    onclick={(event) => {
      // Safari does not focus a clicked button, and it is the loss of focus that closes the list.
      event.currentTarget.focus();
      toggle();
    }}
    onblur={() => (open = false)}
    {onkeydown}
  >
    {#if color}<Swatch {color} />{/if}
    <span>{options[chosen]?.name ?? placeholder ?? value}</span>
    <ChevronDown size={16} />
  </button>
  <ul
    id="{id}-list"
    role="listbox"
    aria-label={label}
    hidden={!open}
    onmousedown={(event) => event.preventDefault()}
  >
    {#each options as option, index (valueOf(option))}
      <!-- svelte-ignore a11y_click_events_have_key_events (the combobox has the keys) -->
      <li
        id="{id}-{index}"
        role="option"
        aria-selected={index === chosen}
        class={{ cursor: index === cursor }}
        data-testid="{testid}-option"
        data-value={valueOf(option)}
        onclick={() => choose(index)}
      >
        {#if option.color}<Swatch color={option.color} />{/if}
        <span>{option.name}</span>
        {#if index === chosen}<Check size={16} />{/if}
      </li>
    {/each}
  </ul>
</div>

<style>
  div {
    position: relative;
  }

  button,
  li {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    width: 100%;
    min-height: var(--target);
    padding: 0 var(--space-2) 0 var(--space-3);
    border-radius: var(--radius);
    text-align: left;
    cursor: pointer;
  }

  button {
    border: 1px solid var(--border-strong);
    background: var(--surface-sunken);
    outline-offset: -2px;
  }

  span {
    flex: 1;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  ul {
    position: absolute;
    inset: calc(100% + var(--space-1)) 0 auto;
    z-index: 1;
    max-height: calc(7.5 * var(--target));
    overflow-y: auto;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
  }

  li:hover {
    background: var(--surface-hover);
  }

  .cursor {
    background: var(--accent-surface);
    box-shadow: inset 0 0 0 1px var(--accent);
  }
</style>
