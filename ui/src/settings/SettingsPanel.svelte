<!-- Who and where the operator is, how the window looks, and checking or wiping this laptop. -->
<script lang="ts">
  import Readings from "../controls/Readings.svelte";
  import Section from "../controls/Section.svelte";
  import CheckButton from "../doctor/CheckButton.svelte";
  import LogButton from "../log/LogButton.svelte";
  import SourceForm from "../gps/SourceForm.svelte";
  import { capitalised } from "../messages/sentence";
  import type { Status } from "../node/api";
  import { HOST_LAPTOP } from "../node/platform";
  import WipeButton from "../wipe/WipeButton.svelte";
  import DisplayChoices from "./DisplayChoices.svelte";
  import IdentityForm from "./IdentityForm.svelte";
  import PositionForm from "./PositionForm.svelte";

  let { status }: { status: Status } = $props();
</script>

<Section id="identity" title="Identity">
  <IdentityForm saved={status.identity} choices={status.choices} />
</Section>

<Section id="own-position" title="Your position">
  <SourceForm saved={status.gps.receiver} />
  <PositionForm {status} />
</Section>

<Section title="Theme, coordinates and units">
  <DisplayChoices display={status.display} />
</Section>

<Section title={capitalised(HOST_LAPTOP)}>
  <CheckButton />
  <p class="hint">
    Looks for problems with the network, Bluetooth, keychain, clock and certificates.
  </p>
  <LogButton />
  <p class="hint">Shows what Picket has been doing. You can save it for a bug report.</p>
  <Readings
    readings={[
      { name: "UID", value: status.uid, testid: "about-uid" },
      { name: "Version", value: status.version, testid: "about-version" },
      { name: "Settings file", value: status.settingsFile, testid: "about-settings-file" },
    ]}
  />
</Section>

<!-- The demo has a scratch folder, so a wipe there would leave the real keys behind. -->
{#if !status.demo}
  <Section title="Wipe">
    <p class="hint">Erases Picket's keys, certificates, settings and history from {HOST_LAPTOP}.</p>
    <WipeButton alerting={status.emergency !== null} />
  </Section>
{/if}
