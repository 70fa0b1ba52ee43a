<!-- Who and where the operator is, and how the window looks. -->
<script lang="ts">
  import Readings from "../controls/Readings.svelte";
  import Section from "../controls/Section.svelte";
  import SourceForm from "../gps/SourceForm.svelte";
  import type { Status } from "../node/api";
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

<Section title="This device">
  <Readings
    readings={[
      { name: "UID", value: status.uid, testid: "about-uid" },
      { name: "Version", value: status.version, testid: "about-version" },
      { name: "Settings file", value: status.settingsFile, testid: "about-settings-file" },
    ]}
  />
</Section>
