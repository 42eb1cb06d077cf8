import type { VNode } from "preact";
import { Disclosure } from "../ui/disclosure.tsx";
import { Tag } from "../ui/layout.tsx";
import { Prose } from "../ui/prose.tsx";
import { type Api, type Member, membersOf, resolved, typeName } from "./openapi.ts";

function MemberRow({ api, member: { name, required, schema } }: { api: Api; member: Member }): VNode {
  const inner = membersOf(api, schema);
  const line = (
    <>
      <code>{name ?? typeName(api, schema)}</code>
      {name && <span class="muted">{typeName(api, schema)}</span>}
      {required && <Tag>required</Tag>}
      <Prose text={resolved(api, schema).description} />
    </>
  );
  if (inner.length === 0) return <li>{line}</li>;
  return (
    <li>
      <Disclosure summary={line}>
        <SchemaTree api={api} members={inner} />
      </Disclosure>
    </li>
  );
}

export function SchemaTree({ api, members }: { api: Api; members: Member[] }): VNode {
  return (
    <ul class="schema">
      {members.map((member, i) => (
        <MemberRow key={i} api={api} member={member} />
      ))}
    </ul>
  );
}
