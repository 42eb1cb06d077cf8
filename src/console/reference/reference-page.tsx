import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { capitalized } from "../format.ts";
import { Disclosure } from "../ui/disclosure.tsx";
import { TextField } from "../ui/fields.tsx";
import { PageHead, Panel, Tag } from "../ui/layout.tsx";
import { Prose } from "../ui/prose.tsx";
import { Await, Empty } from "../ui/states.tsx";
import { useLoad } from "../ui/use-load.ts";
import { type Api, type Body, loadApi, membersOf, type Operation, operationsOf, resolved } from "./openapi.ts";
import { SchemaTree } from "./schema-tree.tsx";

const METHOD_TONES: Record<string, string> = { GET: "accent", POST: "good", DELETE: "bad" };

function Content({ api, body: { content = {} } }: { api: Api; body: Body }): VNode {
  const schema = Object.values(content).find((each) => each.schema)?.schema ?? {};
  return (
    <div class="schema">
      <span class="muted">{Object.keys(content).join(", ")}</span>
      <SchemaTree api={api} members={membersOf(api, schema)} />
    </div>
  );
}

function Details({ api, operation }: { api: Api; operation: Operation }): VNode {
  const { description, security, requestBody, responses = {} } = operation;
  const parameters = (operation.parameters ?? []).map((each) => resolved(api, each));
  return (
    <div class="stack padded">
      <p>
        <Prose text={description} /> {security?.length === 0 && <Tag tone="good">Needs no key</Tag>}
      </p>
      {[...Map.groupBy(parameters, (each) => each.in)].map(([place, group]) => (
        <div key={place}>
          <h3>In the {place}</h3>
          <SchemaTree
            api={api}
            members={group.map(({ description, ...each }) => ({ ...each, schema: { description, ...each.schema } }))}
          />
        </div>
      ))}
      {requestBody && (
        <div>
          <h3>Request body</h3>
          <Content api={api} body={resolved(api, requestBody)} />
        </div>
      )}
      <div class="schema">
        <h3>Responses</h3>
        {Object.entries(responses).map(([status, response]) => {
          const body = resolved(api, response);
          const line = (
            <>
              <Tag tone={status < "400" ? "good" : "bad"}>{status}</Tag> <Prose text={body.description} />
            </>
          );
          if (!body.content) return <p key={status}>{line}</p>;
          return (
            <Disclosure key={status} summary={line}>
              <Content api={api} body={body} />
            </Disclosure>
          );
        })}
      </div>
    </div>
  );
}

function Routes({ api, search }: { api: Api; search: string }): VNode {
  const sought = search.toLowerCase().split(/\s+/);
  const found = operationsOf(api).filter(({ method, path, summary, tags }) =>
    sought.every((word) => [method, path, summary, tags].join(" ").toLowerCase().includes(word)),
  );
  if (found.length === 0) return <Empty title="No route matches">Try a part of a path, such as “auctions”.</Empty>;
  return (
    <>
      {[...Map.groupBy(found, ({ tags }) => tags?.[0] ?? "routes")].map(([tag, operations]) => (
        <Panel key={tag} title={capitalized(tag)}>
          {operations.map((operation) => (
            <Disclosure
              key={operation.method + operation.path}
              class="entry"
              summary={
                <>
                  <span class="method">
                    <Tag tone={METHOD_TONES[operation.method] ?? "warn"}>{operation.method}</Tag>
                  </span>
                  <code>{operation.path}</code>
                  <span class="muted">
                    <Prose text={operation.summary} />
                  </span>
                </>
              }
            >
              <Details api={api} operation={operation} />
            </Disclosure>
          ))}
        </Panel>
      ))}
    </>
  );
}

export function ReferencePage(): VNode {
  const loaded = useLoad(loadApi, []);
  const [search, setSearch] = useState("");
  const note = (
    <>
      Every route of this service, from <a href="/openapi.json">openapi.json</a>. Send your key as{" "}
      <code>Authorization: Bearer KEY</code>.
    </>
  );
  return (
    <>
      <PageHead title="API reference" note={note}>
        <TextField label="Find a route" type="search" value={search} set={setSearch} />
      </PageHead>
      <Await what="the API's description" loaded={loaded}>
        {(api) => <Routes api={api} search={search} />}
      </Await>
    </>
  );
}
