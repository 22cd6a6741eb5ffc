import "./admin.css";
import { ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Outlet, type RouteObject } from "react-router";
import { agents } from "../agents/section";
import { useMe } from "../api/me";
import { SignInForm } from "../shell/sign-in-form";
import { teams } from "../teams/section";
import { toolkits } from "../toolkits/section";
import { Page } from "../ui/page";
import { workflows } from "../workflows/section";
import { EditorPage } from "./editor-page";
import { ListPage } from "./list-page";
import type { Section } from "./section";

export const adminRoutes: RouteObject = {
  Component: AdminOnly,
  children: [routesOf(agents), routesOf(teams), routesOf(workflows), routesOf(toolkits)],
};

function routesOf<Blueprint extends object>(section: Section<Blueprint>): RouteObject {
  const path = `${section.noun}s`;
  return {
    path,
    children: [
      { index: true, element: <ListPage key={path} section={section} /> },
      { path: "new", element: <EditorPage key={path} section={section} /> },
      { path: "edit/:name", element: <EditorPage key={path} section={section} /> },
    ],
  };
}

function AdminOnly(): ReactNode {
  if (useMe().data?.admin) return <Outlet />;
  return (
    <Page title="For admins" lead="Changing agents, teams, workflows and toolkits takes an admin's token.">
      <div className="card stack locked">
        <span className="emblem">
          <ShieldCheck />
        </span>
        <h2>Open the link that the server printed</h2>
        <p>
          It is in the terminal where Keelson started, and ends in <code>#token=…</code>. If the config's{" "}
          <code>auth</code> names an admin, use that token.
        </p>
        <SignInForm needsAdmin hint="You can paste the whole link." />
      </div>
    </Page>
  );
}
