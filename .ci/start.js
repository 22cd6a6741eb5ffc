// What `npm start` runs. npm passes a signal on to its shell only, which dies and would leave the server behind.
const shell = process.ppid;

const watch = setInterval(() => {
  if (process.ppid === shell) return;
  clearInterval(watch);
  process.kill(process.pid, "SIGTERM");
}, 100).unref();

await import("./setup.js");
await import("../apps/server/bin/keelson.js");
