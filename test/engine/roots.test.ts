import { expect, test } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import { coreModule } from "../../src/wasm/file.ts";

function venue() {
  const engine = new Engine(coreModule());
  engine.send({ type: "class", name: "SPX", roots: ["SPXW", "SPXQ"] });
  engine.send({ type: "list", symbols: [".SPXW270108C6000"] });
  return engine;
}

test("a class command that leaves out a root keeps it if it has listed series, and otherwise removes it", () => {
  const engine = venue();
  const [changed] = engine.send({ type: "class", name: "SPX", roots: ["SPX"] });
  expect(changed.settings.roots).toEqual(["SPX", "SPXW"]);
  engine.send({ type: "list", symbols: [".SPXW270108C6005", ".SPX271217C6000"] });
  expect(engine.status(".SPXW270108C6005").class).toBe("SPX");
  expect(() => engine.send({ type: "list", symbols: [".SPXQ270331C6000"] })).toThrow(/no class has the root SPXQ/);
  expect(() => engine.send({ type: "class", name: "SPXW" })).toThrow(/SPXW already belongs to the class SPX/);
});

test("a root that is named again is there once", () => {
  const [changed] = venue().send({ type: "class", name: "SPX", roots: ["SPXW", "SPX"] });
  expect(changed.settings.roots).toEqual(["SPXW", "SPX"]);
});

test("the roots that stay count towards the most that a class may have", () => {
  const roots = Array.from({ length: 50 }, (_, i) => `R${i}`);
  expect(() => venue().send({ type: "class", name: "SPX", roots })).toThrow(/^roots: are too many beside SPXW/);
});

test("a series that is not there because of a four-digit year is told its symbol", () => {
  const engine = venue();
  const hint = /if it has a four-digit year, write SPXW270108C06000000$/;
  expect(() => engine.send({ type: "list", symbols: ["SPXW20270108C06000000"] })).toThrow(hint);
  expect(engine.send({ type: "cancel", symbol: "SPXW20270108C06000000", firm: "A", id: "a" })[0].message).toMatch(hint);
});
