import {
  Activity,
  Brain,
  LogOut,
  type LucideIcon,
  Menu,
  MessageSquare,
  Monitor,
  Moon,
  Plug,
  Sun,
  X,
} from "lucide-react";
import { type ReactNode, useState } from "react";
import { NavLink } from "react-router";
import { signOut, token } from "../api/credentials";
import type { Me } from "../api/me";
import { IconButton } from "../ui/button";
import { capitalize } from "../ui/format";
import { KIND_ICONS } from "../ui/kind-icon";
import logo from "./logo.svg";
import { applyTheme, savedTheme, THEMES } from "./theme";

const GROUPS: Record<string, Record<string, LucideIcon>> = {
  Use: { chat: MessageSquare, runs: Activity, memory: Brain },
  Build: { agents: KIND_ICONS.agent, teams: KIND_ICONS.team, workflows: KIND_ICONS.workflow, toolkits: Plug },
};

const THEME_ICONS = { system: Monitor, light: Sun, dark: Moon };

export function Sidebar({ me }: { me: Me }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <header className="sidebar" data-open={isOpen}>
      <div className="brand">
        <img src={logo} alt="" width={28} height={28} />
        Keelson
        <IconButton
          className="phone-only"
          icon={isOpen ? X : Menu}
          label="Menu"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        />
      </div>
      <nav aria-label="Pages">
        {Object.entries(GROUPS).map(([group, pages]) => (
          <div key={group}>
            <p className="eyebrow">{group}</p>
            {Object.entries(pages).map(([page, Icon]) => (
              <NavLink key={page} to={`/${page}`} onClick={() => setOpen(false)}>
                <Icon /> {capitalize(page)}
              </NavLink>
            ))}
          </div>
        ))}
      </nav>
      <div className="account">
        <ThemeSwitch />
        <div className="row">
          <p>
            <strong className="clip">{me.userId ?? "Anonymous"}</strong>
            {me.admin ? "Admin" : "Not an admin"}
          </p>
          {token.get() && <IconButton icon={LogOut} label="Sign out" onClick={signOut} />}
        </div>
      </div>
    </header>
  );
}

function ThemeSwitch(): ReactNode {
  const [current, setCurrent] = useState(savedTheme);
  return (
    <div className="themes">
      {THEMES.map((theme) => (
        <IconButton
          key={theme}
          icon={THEME_ICONS[theme]}
          label={`${capitalize(theme)} theme`}
          aria-pressed={theme === current}
          onClick={() => {
            applyTheme(theme);
            setCurrent(theme);
          }}
        />
      ))}
    </div>
  );
}
