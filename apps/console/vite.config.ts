import { defineConfig } from "vite";

const server = { target: process.env.KEELSON_URL ?? "http://127.0.0.1:3000" };

export default defineConfig({
  // Relative addresses also work behind a proxy that adds a path.
  base: "./",
  build: {
    assetsInlineLimit: 0,
    license: { fileName: "licenses.md" },
    rolldownOptions: {
      // The libraries' "use client" means something only to a server-side renderer.
      onLog(level, log, report): void {
        if (log.code !== "MODULE_LEVEL_DIRECTIVE") report(level, log);
      },
    },
  },
  server: { proxy: { "/api": server, "/admin": server } },
});
