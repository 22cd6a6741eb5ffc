import { saved } from "../api/saved";

export const THEMES = ["system", "light", "dark"] as const;

export type Theme = (typeof THEMES)[number];

const choice = saved("localStorage", "theme");

export function savedTheme(): Theme {
  return THEMES.find((theme) => theme === choice.get()) ?? "system";
}

export function applyTheme(theme: Theme): void {
  choice.set(theme === "system" ? undefined : theme);
  document.documentElement.dataset.theme = theme;
}
