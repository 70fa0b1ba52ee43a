<!-- The first run, beside a working map. The node hears nothing of it until Start. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { MODES } from "../bar/mode";
  import Button from "../controls/Button.svelte";
  import Segmented from "../controls/Segmented.svelte";
  import { mission } from "../key/mission.svelte";
  import LanSwitch from "../links/LanSwitch.svelte";
  import { send, sendSettings } from "../messages/send";
  import type { LatLon, Status } from "../node/api";
  import { formatPosition } from "../position/format";
  import { parsePosition, positionOf } from "../position/parse";
  import PickButton from "../position/PickButton.svelte";
  import PositionInput from "../position/PositionInput.svelte";
  import IdentityFields from "../settings/IdentityFields.svelte";
  import { view } from "../state/view.svelte";
  import Logo from "../theme/Logo.svelte";
  import MeshChoice from "./MeshChoice.svelte";

  let { status }: { status: Status } = $props();

  // A settings file may have everything but the callsign.
  const preset = untrack(() => status);
  let identity = $state({ ...preset.identity, callsign: "" });
  let mesh = $state(preset.mesh.choices.enabled);
  let lan = $state(preset.lan.enabled);
  let mode = $state(preset.mode);
  let positionText = $state(preset.position ? write(preset.position) : "");
  let starting = $state(false);

  const callsign = $derived(identity.callsign.trim());
  const reading = $derived(parsePosition(positionText));
  const position = $derived(positionOf(reading));
  const obstacle = $derived.by(() => {
    if (callsign === "") return "Type a callsign to start.";
    if (reading && !position) return "Correct the position, or leave it empty.";
    return null;
  });

  function write(at: LatLon): string {
    return formatPosition(at, preset.display.coordinates);
  }

  async function start(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    starting = true;
    // It says that nothing is turned on yet.
    mission.news = null;
    if (position) view.destination = { position };
    // The identity ends the first run, and this form with it. The links come last, so that they
    // never open under a default name or in a mode that was not chosen.
    const identified = await send(
      { type: "setIdentity", identity: { ...identity, callsign } },
      { type: "setPosition", position },
      { type: "setMode", mode },
    );
    if (identified && (await sendSettings("mesh", { ...preset.mesh.choices, enabled: mesh }))) {
      await sendSettings("lan", { enabled: lan, interfaces: preset.lan.chosen });
    }
    starting = false;
  }
</script>

<form aria-labelledby="welcome-title" data-testid="welcome" onsubmit={start}>
  <div class="questions">
    <header>
      <Logo size={40} />
      <div>
        <h1 id="welcome-title">Welcome to Picket</h1>
        <p class="hint">Nothing is turned on until you press Start.</p>
      </div>
    </header>

    <section {@attach (section) => section.querySelector("input")?.focus()}>
      <IdentityFields bind:identity choices={status.choices} />
    </section>

    <section>
      <h2>Your position <span class="hint">optional</span></h2>
      <PositionInput bind:text={positionText} label="Your position">
        <PickButton onpick={(at) => (positionText = write(at))} />
      </PositionInput>
    </section>

    <section class="links">
      <MeshChoice bind:on={mesh} key={status.key} />
      <LanSwitch on={lan} onchange={(on) => (lan = on)} />
    </section>

    <section>
      <Segmented
        label="Mode"
        segments={MODES}
        value={mode}
        testid="mode"
        onchange={(chosen) => (mode = chosen)}
      />
      <p class="hint" aria-live="polite">
        {#if mode === "listen" && mesh}
          Listen hides your position. The mesh still sees your callsign.
        {:else if mode === "listen"}
          Listen hides your position. You still see others.
        {:else}
          Active sends your callsign and position on every link that is on.
        {/if}
      </p>
    </section>
  </div>

  <footer>
    <p class="hint">{obstacle ?? "You can change all of this later."}</p>
    <Button
      type="submit"
      look="primary"
      disabled={obstacle !== null || starting}
      data-testid="welcome-start"
    >
      Start Picket
    </Button>
  </footer>
</form>

<style>
  form {
    display: flex;
    flex: none;
    flex-direction: column;
    /* As wide as what replaces it, so that the map does not jump. */
    width: calc(var(--rail-width) + var(--panel-width));
    border-right: 1px solid var(--border);
    background: var(--surface);
  }

  .questions {
    flex: 1;
    padding: 0 var(--space-5);
    overflow-y: auto;
  }

  header,
  footer {
    display: flex;
    align-items: center;
    gap: var(--space-4);
  }

  header {
    padding: var(--space-4) 0;
  }

  h1 {
    font-size: var(--text-xl);
    line-height: 1.25;
  }

  section {
    display: grid;
    gap: var(--space-2);
    padding: var(--space-3) 0;
    border-top: 1px solid var(--border);
  }

  .links {
    padding-top: var(--space-1);
  }

  h2 {
    font-weight: 500;
  }

  h2 span {
    margin-left: var(--space-1);
    font-weight: var(--weight);
  }

  footer {
    justify-content: space-between;
    padding: var(--space-3) var(--space-5);
    border-top: 1px solid var(--border);
  }
</style>
