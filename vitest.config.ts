// Vitest looks for this name, from a package's folder upwards.
export { default } from "./.config/vitest.ts";
