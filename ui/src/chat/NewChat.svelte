<!-- Starts a chat with a contact, a team or a role, or makes a group. -->
<script lang="ts">
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import type { Choices } from "../node/api";
  import ContactPicker from "./ContactPicker.svelte";
  import { contacts } from "./contacts";
  import { openRoom } from "./conversation.svelte";
  import GroupForm from "./GroupForm.svelte";
  import Heading from "./Heading.svelte";
  import { roomName } from "./room";
  import RoomRow from "./RoomRow.svelte";

  type Kind = "direct" | "team" | "role" | "group";

  const KINDS: Segment<Kind>[] = [
    { value: "direct", label: "Contact" },
    { value: "team", label: "Team" },
    { value: "role", label: "Role" },
    { value: "group", label: "Group" },
  ];

  let { choices, onback }: { choices: Choices; onback: () => void } = $props();

  let kind: Kind = $state("direct");

  /** The standard teams or roles and any others in use, those with the most people first. */
  function headcounts(of: "team" | "role"): { key: string; count: number }[] {
    const standard = of === "team" ? choices.teams.map(({ name }) => name) : choices.roles;
    const inUse = contacts().flatMap((contact) => contact[of] ?? []);
    return [...new Set([...standard, ...inUse])]
      .map((key) => ({ key, count: inUse.filter((each) => each === key).length }))
      .sort((a, b) => b.count - a.count);
  }
</script>

<Heading title="New chat" {onback} />
<div>
  <Segmented
    label="Chat with"
    segments={KINDS}
    value={kind}
    testid="chat-new"
    onchange={(chosen) => (kind = chosen)}
  />
</div>

{#if kind === "direct"}
  <ContactPicker onpick={(key) => openRoom({ kind: "direct", key })} />
{:else if kind === "group"}
  <GroupForm />
{:else}
  <ul>
    {#each headcounts(kind) as { key, count } (key)}
      {@const room = { kind, key }}
      <li>
        <RoomRow
          {room}
          name={roomName(room)}
          note="{count || 'Nobody'} in reach"
          testid="chat-choice"
          onclick={() => openRoom(room)}
        />
      </li>
    {/each}
  </ul>
{/if}

<style>
  div {
    padding: var(--space-3) var(--space-4) var(--space-2);
  }

  ul {
    overflow-y: auto;
  }
</style>
