import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { words } from "./format.ts";
import { recall, remember } from "./storage.ts";

export function ThemeSwitch(): VNode {
  const [theme, setTheme] = useState(() => recall("localStorage", "theme") ?? "auto");
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    remember("localStorage", "theme", theme);
  }, [theme]);
  return (
    <select
      aria-label="Theme"
      title="Theme"
      class="theme"
      value={theme}
      onChange={(event) => setTheme(event.currentTarget.value)}
    >
      {["auto", "light", "dark"].map((option) => (
        <option key={option} value={option}>
          {words(option)} theme
        </option>
      ))}
    </select>
  );
}
