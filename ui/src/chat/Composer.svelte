<!-- Where a message is typed. In Listen, only the button that says so can go Active and send. -->
<script lang="ts">
  import RadioTower from "@lucide/svelte/icons/radio-tower";
  import SendHorizontal from "@lucide/svelte/icons/send-horizontal";
  import Button from "../controls/Button.svelte";
  import { sendAsActive } from "../messages/send";
  import type { Mode, RoomId } from "../node/api";
  import { conversation } from "./conversation.svelte";
  import QuickReplies from "./QuickReplies.svelte";

  /** WebKit ends a composition before the Enter that confirms it, but gives that key this code. */
  const IME_KEY_CODE = 229;

  let { room, mode, onsent }: { room: RoomId; mode: Mode; onsent: () => void } = $props();

  let input: HTMLTextAreaElement;
  let sending = false;
  /** Enter in Listen points at the button. With the focus, it would be pressed by the next space. */
  let pointing = $state(false);
  const draft = $derived(conversation.draft(room));
  const blank = $derived(draft.trim() === "");

  async function post(to: RoomId, text: string): Promise<boolean> {
    if (sending) return false;
    sending = true;
    const sent = await sendAsActive({ type: "sendChat", room: to, text }, mode);
    sending = false;
    if (sent) onsent();
    return sent;
  }

  async function sendDraft(): Promise<void> {
    const [to, text] = [room, draft];
    input.focus();
    if (blank || !(await post(to, text.trim()))) return;
    // Whatever was typed in the meantime is the start of the next message.
    const typed = conversation.draft(to);
    if (typed.startsWith(text)) conversation.setDraft(to, typed.slice(text.length));
  }

  function reply(text: string): void {
    if (mode === "active") return void post(room, text);
    conversation.setDraft(room, blank ? text : `${draft} ${text}`);
    input.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    const composing = event.isComposing || event.keyCode === IME_KEY_CODE;
    if (event.key !== "Enter" || event.shiftKey || composing) return;
    event.preventDefault();
    if (mode === "active") void sendDraft();
    else pointing = !blank;
  }

  $effect(() => {
    void draft;
    input.style.height = "0";
    input.style.height = `${input.scrollHeight + input.offsetHeight - input.clientHeight}px`;
  });
</script>

<div class="composer">
  <QuickReplies onpick={reply} />
  <div class={["entry", mode, { pointing }]}>
    <textarea
      id="chat-input"
      dir="auto"
      rows="1"
      placeholder="Message"
      aria-label="Message"
      aria-describedby={mode === "listen" ? "chat-listening" : undefined}
      data-testid="chat-input"
      bind:this={input}
      bind:value={() => draft, (text) => conversation.setDraft(room, text)}
      oninput={() => (pointing = false)}
      onblur={() => (pointing = false)}
      {onkeydown}></textarea>
    <Button
      look="primary"
      icon={mode === "listen" ? RadioTower : SendHorizontal}
      disabled={blank}
      aria-describedby={mode === "listen" ? "chat-listening" : undefined}
      data-testid="chat-send"
      onclick={sendDraft}
    >
      {mode === "listen" ? "Go Active and send" : "Send"}
    </Button>
    {#if mode === "listen"}
      <p id="chat-listening" class="hint" data-testid="chat-listening">
        Going Active shares your position.
      </p>
    {/if}
  </div>
</div>

<style>
  .composer {
    display: grid;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3) var(--space-3);
    border-top: 1px solid var(--border);
  }

  .entry {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: end;
    gap: var(--space-2);
  }

  textarea {
    min-height: var(--target);
    max-height: 8em;
    padding: calc((var(--target) - 1.45em) / 2 - 1px) var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    filter: var(--foreign-colors);
    outline-offset: -2px;
    resize: none;
  }

  .listen textarea {
    grid-column: 1 / -1;
  }

  .listen.pointing :global(button) {
    outline: 2px solid var(--warning);
    outline-offset: 2px;
  }

  p {
    grid-area: 2 / 1;
    color: var(--warning);
  }
</style>
