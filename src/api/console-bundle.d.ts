declare module "*/console.txt" {
  /** What scripts/build-console.mjs wrote. */
  const json: string;
  export default json;
}
