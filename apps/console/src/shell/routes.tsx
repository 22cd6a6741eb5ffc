import { Compass } from "lucide-react";
import type { ReactNode } from "react";
import { Link, Navigate, type RouteObject } from "react-router";
import { adminRoutes } from "../admin/routes";
import { ChatPage } from "../chat/chat-page";
import { MemoryPage } from "../memory/memory-page";
import { RunPage } from "../runs/run-page";
import { RunsPage } from "../runs/runs-page";
import { Page } from "../ui/page";
import { Empty, ErrorNotice } from "../ui/states";
import { Shell } from "./shell";

const pages: RouteObject[] = [
  { index: true, element: <Navigate to="/chat" replace /> },
  { path: "chat/:sessionId?", Component: ChatPage },
  { path: "runs", Component: RunsPage },
  { path: "runs/:runId", Component: RunPage },
  { path: "memory/:view?", Component: MemoryPage },
  adminRoutes,
  { path: "*", Component: NotFound },
];

export const routes: RouteObject[] = [
  { Component: Shell, children: [{ ErrorBoundary: Crashed, children: pages }] },
];

function NotFound(): ReactNode {
  return (
    <Page title="Not found">
      <Empty icon={Compass} title="There is no page here" action={<Link to="/chat">Go to the chat</Link>} />
    </Page>
  );
}

function Crashed(): ReactNode {
  const error = new Error(
    "This page could not be shown. The server may have been updated since it was opened.",
  );
  return (
    <Page title="Something went wrong">
      <ErrorNotice error={error} retry={() => location.reload()} />
    </Page>
  );
}
