import "./styles/index.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { createHashRouter } from "react-router";
import { RouterProvider } from "react-router/dom";
import { takeTokenFromAddress } from "./api/credentials";
import { queryClient } from "./api/query-client";
import { routes } from "./shell/routes";
import { applyTheme, savedTheme } from "./shell/theme";

applyTheme(savedTheme());
takeTokenFromAddress();
// The server's link, pasted into a tab that is already open, changes only the fragment.
addEventListener("hashchange", () => takeTokenFromAddress() && location.reload());

const router = createHashRouter(routes);

createRoot(document.getElementById("root") ?? document.body).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <RouterProvider router={router} />
    </QueryClientProvider>
  </StrictMode>,
);
