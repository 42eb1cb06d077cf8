import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Affiliations, Client } from "../../client/index.ts";
import { TextField } from "../ui/fields.tsx";
import { Form, given } from "../ui/form.tsx";
import { Panel } from "../ui/layout.tsx";
import { RowsEditor } from "../ui/rows-editor.tsx";
import { Await } from "../ui/states.tsx";
import { useLoad } from "../ui/use-load.ts";

interface AffiliationsProps {
  client: Client;
  saved(): void;
}

function AffiliationsForm({ client, saved, groups }: AffiliationsProps & Affiliations): VNode {
  const [rows, setRows] = useState(() =>
    groups.flatMap(({ name, members }) => members.map(({ firm, account = "" }) => ({ group: name, firm, account }))),
  );

  async function save(): Promise<string> {
    const next = [...Map.groupBy(rows, ({ group }) => group.trim())].map(([name, members]) => {
      if (members.length < 2) throw new Error(`The group ${name} needs a second member.`);
      return { name, members: members.map(({ firm, account }) => ({ firm: firm.trim(), account: given(account) })) };
    });
    await client.setAffiliations({ groups: next });
    saved();
    return "Saved the affiliated accounts.";
  }

  return (
    <Form verb="Save affiliations" submit={save}>
      <p class="muted">
        Repeated customer crosses within one group are flagged. With no account, the member is the firm itself.
      </p>
      <RowsEditor
        noun="member"
        blank={{ group: rows.at(-1)?.group ?? "", firm: "", account: "" }}
        value={rows}
        set={setRows}
      >
        {(row) => (
          <>
            <TextField label="Group" required {...row("group")} />
            <TextField label="Firm" required {...row("firm")} />
            <TextField label="Account" {...row("account")} />
          </>
        )}
      </RowsEditor>
    </Form>
  );
}

export function AffiliationsPanel(props: AffiliationsProps): VNode {
  const loaded = useLoad(() => props.client.affiliations(), [props.client]);
  return (
    <Panel title="Affiliated accounts">
      <Await what="the affiliated accounts" loaded={loaded}>
        {({ groups }) => <AffiliationsForm {...props} groups={groups} />}
      </Await>
    </Panel>
  );
}
