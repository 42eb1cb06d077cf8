import { expect } from "vitest";
import { fills, rejects } from "./outcome.ts";
import { book } from "./scenario.ts";

const byTime = { allocation: "priceTime" };

book("an order keeps its place only when it shrinks at the same price", (v) => {
  v.set(byTime);
  for (const id of ["a1", "b1", "e1", "f1"]) v.sell(id, 5, "1.05");
  v.modify("a1", { qty: 6 });
  v.modify("b1", { price: "1.06" });
  v.modify("b1", { price: "1.05" });
  v.modify("e1", { qty: 4, price: "1.05" });
  expect(fills(v.buy("t1", 20, "1.05"))).toEqual(["e1 4@1.05", "f1 5@1.05", "a1 6@1.05", "b1 5@1.05"]);
});

book("a changed size counts what is already filled", (v) => {
  v.sell("a1", 10, "1.05");
  v.buy("t1", 6, "1.05");
  v.modify("a1", { qty: 8 });
  expect(v.offers()).toEqual(["2@1.05"]);
  expect(v.modify("a1", { qty: 6 })).toEqual(["a1 cancelled 2 modified"]);
});

book("a Post Only order that is changed to trade stays as it was", (v) => {
  v.set(byTime);
  v.buy("e1", 5, "1.00");
  v.sell("a1", 5, "1.05", { postOnly: true });
  v.sell("b1", 5, "1.05");
  rejects("postOnly", () => v.modify("a1", { price: "1.00" }));
  expect(fills(v.buy("t1", 5, "1.05"))).toEqual(["a1 5@1.05"]);
});

book("each side of a new quote keeps or loses its place by itself", (v) => {
  v.set(byTime);
  v.quote("m1", 10, "1.00", "1.05");
  v.buy("a1", 10, "1.00");
  v.sell("a2", 10, "1.05");
  v.send("quote", { firm: "M", id: "m2", bid: "1.00", bidQty: 11, ask: "1.05", askQty: 9 });
  expect(fills(v.buy("t1", 10, "1.05"))).toEqual(["m2 9@1.05", "a2 1@1.05"]);
  expect(fills(v.sell("t2", 11, "1.00"))).toEqual(["a1 10@1.00", "m2 1@1.00"]);
});

book("a quote replaces the last one whole, and never trades with it", (v) => {
  v.quote("m1", 10, "1.00", "1.05");
  v.sell("a1", 4, "1.06");
  expect(v.quote("m2", 10, "1.06", "1.09")).toEqual(["a1 4@1.06 proRata"]);
  v.offer("m3", 5, "1.08");
  expect(v.open()).toEqual(["m3 5"]);
});

book("a quote needs an appointment, and goes when that does", (v) => {
  rejects("notAppointed", () => v.offer("a1", 5, "1.05"));
  v.offer("m1", 5, "1.05");
  expect(v.set({ appointments: [] })).toEqual(["m1 cancelled 5 appointmentEnded"]);
});

book("a halt takes only cancels, and keeps the book", (v) => {
  v.sell("a1", 5, "1.05");
  v.sell("a2", 5, "1.06");
  for (const phase of ["preOpen", "halted"]) {
    v.phase(phase);
    rejects("phase", () => v.buy(`t-${phase}`, 5, "1.05"));
    rejects("phase", () => v.offer(`m-${phase}`, 5, "1.05"));
    rejects("phase", () => v.modify("a1", { price: "1.04" }));
  }
  expect(v.cancel("a2")).toEqual(["a2 cancelled 5 requested"]);
  v.phase("regular");
  expect(v.offers()).toEqual(["5@1.05"]);
});

book("the close expires day orders and quotes, and GTC orders keep their place", (v) => {
  v.set(byTime);
  v.sell("a1", 5, "1.05", { tif: "gtc" });
  v.offer("m1", 6, "1.05");
  v.sell("b1", 7, "1.04");
  v.sell("e1", 8, "1.05", { tif: "gtc" });
  expect(v.phase("closed")).toEqual(["m1 cancelled 6 expired", "b1 cancelled 7 expired"]);
  v.phase("regular");
  expect(fills(v.buy("t1", 6, "1.05"))).toEqual(["a1 5@1.05", "e1 1@1.05"]);
});

book("a mass cancel takes one firm's orders, its quotes or both", (v) => {
  v.sell("m1", 5, "1.06");
  v.offer("m2", 6, "1.05");
  v.sell("a1", 7, "1.05");
  expect(v.send("massCancel", { firm: "M", only: "quotes" })).toEqual(["m2 cancelled 6 massCancel"]);
  expect(v.raw({ type: "massCancel", class: "XYZ", firm: "M" })).toEqual(["m1 cancelled 5 massCancel"]);
  expect(v.open()).toEqual(["a1 7"]);
});
