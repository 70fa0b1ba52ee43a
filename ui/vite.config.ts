import { svelte } from "@sveltejs/vite-plugin-svelte";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [svelte()],
  clearScreen: false,
  // `devUrl` in tauri.conf.json names this address.
  server: { host: "127.0.0.1", port: 1420, strictPort: true },
  // The page loads from disk, so size costs little; the content security policy forbids inlining.
  build: { target: "safari16", assetsInlineLimit: 0, chunkSizeWarningLimit: 4096 },
});
