import type { ComponentChildren, ComponentType, VNode } from "preact";
import { useErrorBoundary, useRef } from "preact/hooks";
import { AuctionPage } from "./auction/auction-page.tsx";
import { words } from "./format.ts";
import { LivePage } from "./live/live-page.tsx";
import { SettingsPage } from "./operator/settings-page.tsx";
import { PlaygroundPage } from "./playground/playground-page.tsx";
import { ReferencePage } from "./reference/reference-page.tsx";
import { ReportsPage } from "./reports/reports-page.tsx";
import { href, type Route, useRoute } from "./route.ts";
import { type Keyring, type Session, useKeyring } from "./session.ts";
import { SignIn } from "./sign-in.tsx";
import { ThemeSwitch } from "./theme.tsx";
import { Tag } from "./ui/layout.tsx";
import { Await, Empty, Failed } from "./ui/states.tsx";

const KEYED_PAGES = new Map<string, ComponentType<{ session: Session; parts: string[] }>>([
  ["live", LivePage],
  ["auction", AuctionPage],
  ["reports", ReportsPage],
  ["settings", SettingsPage],
]);

const OPERATOR_PAGES = ["reports", "settings"];

function Page({ route: { page, parts, query }, keyring }: { route: Route; keyring: Keyring }): ComponentChildren {
  const [fault, recover] = useErrorBoundary();
  if (fault) return <Failed what="this page" error={fault} retry={recover} />;
  if (page === "playground") return <PlaygroundPage query={query} />;
  if (page === "api") return <ReferencePage />;
  const Keyed = KEYED_PAGES.get(page);
  if (!Keyed) return <Empty title="There is no such page">Choose one from the bar above.</Empty>;
  return (
    <Await what="your key's role" loaded={keyring.session}>
      {(session) => {
        if (!session) return <SignIn keyring={keyring} />;
        if (session.me.role === "operator" || !OPERATOR_PAGES.includes(page))
          return <Keyed session={session} parts={parts} />;
        return <Empty title="This page needs the operator's key">Sign out, and sign in with that key.</Empty>;
      }}
    </Await>
  );
}

export function App(): VNode {
  const route = useRoute();
  const keyring = useKeyring();
  const main = useRef<HTMLElement>(null);
  const me = keyring.session.value?.me;
  const pages = ["live", "playground", ...(me?.role === "operator" ? OPERATOR_PAGES : []), "api"];
  const current = route.page === "auction" ? "live" : route.page;
  return (
    <>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="top">
        <strong class="brand">Betterfill</strong>
        <nav aria-label="Pages">
          {pages.map((page) => (
            <a key={page} href={href(page)} aria-current={page === current ? "page" : undefined}>
              {page === "api" ? "API" : words(page)}
            </a>
          ))}
        </nav>
        <div class="row">
          {me && <Tag tone="accent">{me.firm ?? words(me.role)}</Tag>}
          <ThemeSwitch />
          {keyring.session.value !== null && (
            <button type="button" onClick={keyring.signOut}>
              Sign out
            </button>
          )}
        </div>
      </header>
      <main ref={main} class="stack" tabIndex={-1}>
        <Page key={route.page} route={route} keyring={keyring} />
      </main>
    </>
  );
}
