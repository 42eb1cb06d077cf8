// What scripts/build-console.mjs supplies.

declare module "examples" {
  /** The text of each scenario in examples/, by its name. */
  const examples: Record<string, string>;
  export default examples;
}

declare module "*.wasm" {
  const url: string;
  export default url;
}
