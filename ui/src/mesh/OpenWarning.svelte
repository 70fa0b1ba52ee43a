<!-- What a mesh without a key means. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
</script>

<Caution testid="mesh-open">
  <strong>OPEN: anybody can join.</strong> Get a mission key to keep the mesh to your team.
</Caution>
