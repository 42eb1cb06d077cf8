import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { href } from "./route.ts";
import type { Keyring } from "./session.ts";
import { TextField } from "./ui/fields.tsx";
import { Form } from "./ui/form.tsx";
import { PageHead } from "./ui/layout.tsx";
import { Notice } from "./ui/states.tsx";

export function SignIn({ keyring: { lapsed, signIn } }: { keyring: Keyring }): VNode {
  const [key, setKey] = useState("");
  return (
    <div class="narrow stack">
      <PageHead title="Sign in" note="Watch auctions as they run, and see why each fill happened." />
      {lapsed && <Notice tone="warn">The service no longer accepts your key. It may have been revoked.</Notice>}
      <div class="panel">
        <Form verb="Sign in" submit={() => signIn(key)}>
          <TextField label="Key" type="password" value={key} set={setKey} required />
          <p class="muted">
            A firm's key or the operator's, which <code>betterfill serve</code> prints. It is kept in this tab alone.
          </p>
        </Form>
      </div>
      <p class="panel padded">
        No key? The <a href={href("playground")}>playground</a> runs an auction under all four rulebooks, in your
        browser.
      </p>
    </div>
  );
}
