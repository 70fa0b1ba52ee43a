<!-- The theme, the coordinate format and the units. -->
<script lang="ts">
  import Eye from "@lucide/svelte/icons/eye";
  import Moon from "@lucide/svelte/icons/moon";
  import Sun from "@lucide/svelte/icons/sun";
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import { send } from "../messages/send";
  import type { CoordinateFormat, Display, Theme, Units } from "../node/api";

  const THEMES: Segment<Theme>[] = [
    { value: "dark", label: "Dark", icon: Moon },
    { value: "daylight", label: "Daylight", icon: Sun },
    { value: "night", label: "Night", icon: Eye },
  ];

  const FORMATS: Segment<CoordinateFormat>[] = [
    { value: "decimal", label: "Decimal" },
    { value: "dms", label: "DMS" },
    { value: "mgrs", label: "MGRS" },
  ];

  const UNITS: Segment<Units>[] = [
    { value: "metric", label: "Metric" },
    { value: "imperial", label: "Imperial" },
    { value: "nautical", label: "Nautical" },
  ];

  let { display }: { display: Display } = $props();

  function change(part: Partial<Display>): void {
    void send({ type: "setDisplay", display: { ...display, ...part } });
  }
</script>

<Segmented
  label="Theme"
  segments={THEMES}
  value={display.theme}
  testid="theme"
  onchange={(theme) => change({ theme })}
/>
<Segmented
  label="Coordinate format"
  segments={FORMATS}
  value={display.coordinates}
  testid="coordinates"
  onchange={(coordinates) => change({ coordinates })}
/>
<Segmented
  label="Units"
  segments={UNITS}
  value={display.units}
  testid="units"
  onchange={(units) => change({ units })}
/>
