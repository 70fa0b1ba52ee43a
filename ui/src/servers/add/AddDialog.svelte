<!-- Adds a server from whatever the operator has, and asks for whatever is missing. -->
<script lang="ts">
  import Button from "../../controls/Button.svelte";
  import Dialog from "../../controls/Dialog.svelte";
  import Form from "../../controls/Form.svelte";
  import Problem from "../../controls/Problem.svelte";
  import StatusLine from "../../controls/StatusLine.svelte";
  import type { Mode } from "../../node/api";
  import { onboarding } from "./onboarding.svelte";
  import QuestionStep from "./QuestionStep.svelte";
  import SourceStep from "./SourceStep.svelte";
  import type { Task } from "./task.svelte";

  const TITLES = {
    needsKeyPassword: "The key file has a password",
    needsAddress: "Which server is it for?",
    needsLogin: "Sign in to the server",
    needsTrust: "Is this the right server?",
  };

  let { task, mode, onclose }: { task: Task; mode: Mode; onclose: () => void } = $props();
  const form = $props.id();

  const { question, source } = $derived(task);
  const trusting = $derived(question?.type === "needsTrust");
  const opening = $derived(source === "link" ? "Join the server in this link?" : "Add a server");
  const step = $derived(question?.type ?? source);

  /** A step with nothing to type starts on Cancel, so that a stray Enter never says yes. */
  function focusStep(fields: HTMLElement): void {
    void step;
    if (task.busy) return;
    const field = fields.querySelector<HTMLElement>("input:not([hidden])");
    const dialog = fields.closest("dialog");
    if (field) field.focus();
    else if (trusting || !fields.contains(document.activeElement)) {
      dialog?.querySelector<HTMLElement>("[data-testid=server-dialog-close]")?.focus();
    }
  }
</script>

<Dialog title={question ? TITLES[question.type] : opening} testid="server-dialog" {onclose}>
  <Form id={form} onsubmit={() => onboarding.submit(task)}>
    <fieldset disabled={task.busy} data-testid="server-step" data-step={step} {@attach focusStep}>
      {#if question}<QuestionStep {question} {task} />{:else}<SourceStep {task} />{/if}
    </fieldset>
    <Problem cause={task.problem} testid="server-problem" />
    <div role="status">
      {#if task.busy}
        <StatusLine tone="pending" text="Checking…" testid="server-busy" />
      {:else}
        <p class="hint">
          {mode === "active"
            ? "You are Active, so the server and its users will see your position."
            : "You are in Listen, so the server will not see your position until you go Active."}
        </p>
      {/if}
    </div>
  </Form>

  {#snippet actions()}
    {#if question}
      <Button disabled={task.busy} data-testid="server-back" onclick={() => task.restart(source)}>
        Back
      </Button>
    {/if}
    {#if source !== "scan"}
      {#key step}
        <Button
          type="submit"
          {form}
          look="primary"
          disabled={task.busy || !task.ready}
          data-testid="server-submit"
        >
          {trusting ? "It matches: trust it" : "Connect"}
        </Button>
      {/key}
    {/if}
  {/snippet}
</Dialog>

<style>
  fieldset {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-3);
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
</style>
