<!-- The open panel, under its title. If the panel throws an error, the alerts keep working. -->
<script lang="ts">
  import PanelLeftClose from "@lucide/svelte/icons/panel-left-close";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import { sentence } from "../messages/sentence";
  import type { Status } from "../node/api";
  import { asFailure } from "../node/client";
  import { panel } from "./panel.svelte";
  import type { Tab } from "./tabs";

  let { tab, status }: { tab: Tab; status: Status } = $props();

  function collapse(): void {
    document.getElementById(`tab-${tab.id}`)?.focus();
    panel.open = null;
  }
</script>

<aside id="panel" tabindex="-1" aria-labelledby="panel-title" data-testid="panel-{tab.id}">
  <header>
    <h2 id="panel-title">{tab.title}</h2>
    <Button
      look="quiet"
      icon={PanelLeftClose}
      aria-label="Collapse the panel"
      data-testid="panel-collapse"
      onclick={collapse}
    />
  </header>
  {#key tab}
    <div>
      <svelte:boundary onerror={(error) => reportError(error)}>
        <tab.content {status} />
        {#snippet failed(error, retry)}
          <EmptyState
            icon={TriangleAlert}
            title="This panel could not be shown"
            advice="The map, the alerts and the links still work. {sentence(
              asFailure(error).message,
            )}"
            testid="panel-failure"
          >
            <Button data-testid="panel-retry" onclick={retry}>Try again</Button>
          </EmptyState>
        {/snippet}
      </svelte:boundary>
    </div>
  {/key}
</aside>

<style>
  aside {
    display: flex;
    flex: none;
    flex-direction: column;
    width: var(--panel-width);
    border-right: 1px solid var(--border);
    background: var(--surface);
  }

  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    padding: var(--space-1) var(--space-2) var(--space-1) var(--space-4);
    border-bottom: 1px solid var(--border);
  }

  h2 {
    font-size: var(--text-l);
  }

  div {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
    overflow-y: auto;
  }
</style>
