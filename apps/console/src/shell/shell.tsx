import "./shell.css";
import { type ReactNode, useEffect, useRef } from "react";
import { Outlet, useLocation } from "react-router";
import { useMe } from "../api/me";
import { hasStatus } from "../api/request";
import { Loaded } from "../ui/states";
import logo from "./logo.svg";
import { Sidebar } from "./sidebar";
import { SignInForm } from "./sign-in-form";

export function Shell(): ReactNode {
  const me = useMe();
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();

  // biome-ignore lint/correctness/useExhaustiveDependencies: each page starts at its top
  useEffect(() => void main.current?.scrollTo(0, 0), [pathname]);

  if (hasStatus(me.error, 401)) {
    return (
      <Gate title="Sign in to Keelson">
        <SignInForm hint="A token from this server's auth settings, or a JWT that it accepts." />
      </Gate>
    );
  }
  if (!me.data) {
    return (
      me.error && (
        <Gate title="Keelson">
          <Loaded query={me}>{() => null}</Loaded>
        </Gate>
      )
    );
  }
  return (
    <div className="shell">
      <button type="button" className="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Sidebar me={me.data} />
      <main ref={main} tabIndex={-1}>
        <Outlet />
      </main>
    </div>
  );
}

function Gate({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="gate">
      <div className="card stack">
        <img src={logo} alt="" width={44} height={44} />
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}
