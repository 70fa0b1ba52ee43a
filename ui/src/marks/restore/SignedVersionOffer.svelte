<!-- In a marker's details: the version that the team signed, before somebody else changed it. -->
<script lang="ts">
  import Readings from "../../controls/Readings.svelte";
  import Section from "../../controls/Section.svelte";
  import type { Mode, SignedVersion } from "../../node/api";
  import { formatMoment } from "../../time/calendar";
  import { now } from "../../time/clock";
  import RestoreButton from "./RestoreButton.svelte";
  import { restoreEffect } from "./words";

  let { version, mode }: { version: SignedVersion; mode: Mode } = $props();
</script>

<Section title="Last signed version">
  <p>This marker was changed without your team's signature.</p>
  <Readings
    readings={[
      { name: "Changed by", value: version.changedBy, testid: "signed-changed-by" },
      { name: "Name then", value: version.label, testid: "signed-label" },
      { name: "Time", value: `${formatMoment(version.time, now())} (${version.link})` },
    ]}
  />
  <RestoreButton {version} words="Restore the signed version" />
  <p class="hint">{restoreEffect(mode)}</p>
</Section>
