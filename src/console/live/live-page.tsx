import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ClassInfo } from "../../client/index.ts";
import { readSymbol } from "../../protocol/strategy.ts";
import { count, messageOf, RULEBOOKS } from "../format.ts";
import { href } from "../route.ts";
import type { Session } from "../session.ts";
import { ClassPicker, classNamed } from "../ui/class-picker.tsx";
import { PageHead } from "../ui/layout.tsx";
import { Await, Empty } from "../ui/states.tsx";
import { useLoad } from "../ui/use-load.ts";
import { Chain } from "./chain.tsx";
import { InstrumentView } from "./instrument-view.tsx";

/** No event tells a firm of new settings, and the allowed stop range depends on them. */
const REREAD_MS = 5000;

function canonical(spelling: string | undefined): { symbol?: string; fault?: string } {
  try {
    return spelling === undefined ? {} : { symbol: readSymbol(spelling).symbol };
  } catch (error) {
    return { fault: messageOf(error) };
  }
}

function NothingListed({ session, title, name }: { session: Session; title: string; name?: string }): VNode {
  const settings = name === undefined ? href("settings") : href("settings", name);
  return (
    <Empty title={title}>
      {session.me.role === "operator" ? (
        <a href={settings}>Set it up in Settings</a>
      ) : (
        "That is for the operator to set up."
      )}
    </Empty>
  );
}

interface ClassProps {
  session: Session;
  info: ClassInfo;
  spelling: string | undefined;
  classChanged(): void;
}

function ClassView({ session, info, spelling, classChanged }: ClassProps): VNode {
  const series = useLoad(() => session.client.series(info.name), [session, info.name, info.series]);
  const { symbol, fault } = canonical(spelling);
  // On a phone the chain folds away once something is chosen.
  const [unfoldedAt, setUnfoldedAt] = useState<string>();
  const unfolded = symbol === undefined || unfoldedAt === symbol;
  if (info.series === 0)
    return <NothingListed session={session} title={`${info.name} has no series`} name={info.name} />;
  return (
    <div class="live">
      {symbol && (
        <button
          type="button"
          class="fold"
          aria-expanded={unfolded}
          onClick={() => setUnfoldedAt(unfolded ? undefined : symbol)}
        >
          {unfolded ? "Hide" : "Show"} the option chain
        </button>
      )}
      <div class={unfolded ? "stack" : "stack folded"}>
        <Await what="the option chain" loaded={series}>
          {(listed) => <Chain session={session} className={info.name} series={listed} symbol={symbol} />}
        </Await>
      </div>
      {symbol ? (
        <InstrumentView key={symbol} session={session} info={info} symbol={symbol} classChanged={classChanged} />
      ) : (
        <div class="panel">
          <Empty title="Choose a series or a strategy">{fault ?? "Its book, auctions and tape appear here."}</Empty>
        </div>
      )}
    </div>
  );
}

export function LivePage({ session, parts: [name, ...rest] }: { session: Session; parts: string[] }): VNode {
  // A symbol typed into the address can have slashes in its date.
  const spelling = rest.join("/") || undefined;
  const classes = useLoad(() => session.client.classes(), [session]);
  useEffect(() => {
    const timer = setInterval(() => document.hidden || classes.reload(), REREAD_MS);
    return () => clearInterval(timer);
  }, []);
  const info = classNamed(classes.value, name);
  const { rulebook, allocation, placement = "series" } = info?.settings ?? {};
  const note =
    rulebook &&
    `${RULEBOOKS[rulebook].name} · ${allocation === "proRata" ? "pro-rata" : "price-time"} · ${count(info?.series)} series · placement by ${placement}`;
  return (
    <>
      <PageHead title={info?.name ?? "Live"} note={note}>
        <ClassPicker page="live" classes={classes.value} chosen={info} />
      </PageHead>
      <Await what="the classes" loaded={classes}>
        {() =>
          info ? (
            <ClassView
              key={info.name}
              session={session}
              info={info}
              spelling={spelling}
              classChanged={classes.reload}
            />
          ) : (
            <NothingListed
              session={session}
              title={name === undefined ? "No class is listed yet" : `There is no class ${name}`}
            />
          )
        }
      </Await>
    </>
  );
}
