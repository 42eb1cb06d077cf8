// A compiler transform. Biome cannot parse a decorator on a function, so the core's get their `@inline` here.
import { Node, NodeKind } from "assemblyscript";

/** An order's usual path. Inlining these saves an eighth of a command's time; inlining more saves nothing. */
const HOT = [
  ...["submitOrder", "refusesPrice", "acceptOrder", "accept", "book", "enter", "whyNotRest"],
  ...["planTrades", "noteIfSpent", "trade", "fill", "retire", "publishTop", "cancelOrder", "withdraw", "cancelWhole"],
];

export default class {
  afterParse({ sources }) {
    const functions = sources
      .filter(({ internalPath }) => internalPath.startsWith("assembly/"))
      .flatMap(({ statements }) => statements.filter(({ kind }) => kind === NodeKind.FunctionDeclaration));
    for (const name of HOT) {
      const found = functions.find((each) => each.name.text === name);
      if (!found) throw new Error(`there is no function ${name} to inline`);
      found.decorators = [
        Node.createDecorator(Node.createIdentifierExpression("inline", found.range), null, found.range),
      ];
    }
  }
}
