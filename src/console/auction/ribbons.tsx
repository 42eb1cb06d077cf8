import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** Contracts that go from one card to another. Cards are found by `data-node`. */
export interface Link {
  from: string;
  to: string;
  qty: number;
  tone: string;
  /** The cards of the firms in which some of these contracts end. */
  ends: string[];
}

interface RibbonsProps {
  links: Link[];
  /** Pixels for each contract. */
  scale: number;
  /** The firm's card whose contracts stand out. */
  traced: string | undefined;
}

const THINNEST = 1.5;

/** Gives the top of each next ribbon on one edge of a card. An edge's ribbons are stacked around its middle. */
function stacker(links: Link[], edge: "from" | "to", scale: number): (link: Link, card: DOMRect) => number {
  const totals = new Map<string, number>();
  const used = new Map<string, number>();
  for (const link of links) totals.set(link[edge], (totals.get(link[edge]) ?? 0) + link.qty);
  return (link, card) => {
    const before = used.get(link[edge]) ?? 0;
    used.set(link[edge], before + link.qty);
    return card.top + card.height / 2 + (before - (totals.get(link[edge]) ?? 0) / 2) * scale;
  };
}

function outlines(frame: Element, links: Link[], scale: number): string[] {
  const { left, top } = frame.getBoundingClientRect();
  const cards = new Map<string | undefined, DOMRect>();
  for (const card of frame.querySelectorAll<HTMLElement>("[data-node]")) {
    cards.set(card.dataset.node, card.getBoundingClientRect());
  }
  const leaving = stacker(links, "from", scale);
  const arriving = stacker(links, "to", scale);
  return links.map((link) => {
    const [from, to] = [cards.get(link.from), cards.get(link.to)];
    // In a narrow picture some cards stand above the next ones, and need no ribbon.
    if (!from || !to || to.left <= from.right) return "";
    const [x0, x1] = [from.right - left, to.left - left];
    const [y0, y1] = [leaving(link, from) - top, arriving(link, to) - top];
    const width = Math.max(link.qty * scale, THINNEST);
    // The two edges bend at different places, or a steep ribbon would look pinched.
    const lean = Math.max(-1, Math.min(1, (y1 - y0) / (x1 - x0))) * Math.min(width, (x1 - x0) / 2);
    const [upper, lower] = [(x0 + x1 + lean) / 2, (x0 + x1 - lean) / 2];
    const back = `C${lower} ${y1 + width} ${lower} ${y0 + width} ${x0} ${y0 + width}`;
    return `M${x0} ${y0}C${upper} ${y0} ${upper} ${y1} ${x1} ${y1}v${width}${back}z`;
  });
}

/** Joins the cards of its parent. The browser lays the cards out, so their text fits at any width and zoom. */
export function Ribbons({ links, scale, traced }: RibbonsProps): VNode {
  const svg = useRef<SVGSVGElement>(null);
  const [paths, setPaths] = useState<string[]>([]);
  useLayoutEffect(() => {
    const frame = svg.current?.parentElement;
    if (!frame) return;
    const draw = (): void => setPaths(outlines(frame, links, scale));
    const observer = new ResizeObserver(draw);
    observer.observe(frame);
    draw();
    return () => observer.disconnect();
  }, [links, scale]);
  return (
    <svg ref={svg} class="ribbons" aria-hidden="true">
      {links.map(({ from, to, tone, ends }, i) => (
        <path
          key={`${from} ${to}`}
          d={paths[i]}
          data-tone={tone}
          class={traced && !ends.includes(traced) ? "faded" : ""}
        />
      ))}
    </svg>
  );
}
