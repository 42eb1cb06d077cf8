// The published types bring in Node's globals, which code that also runs in Workers and browsers must not see.
declare module "papaparse" {
  const Papa: {
    parse(
      text: string,
      config: { delimiter: string; newline: string },
    ): { data: string[][]; errors: { code: string }[] };
    unparse(rows: unknown[][], config: { newline: string }): string;
  };
  export default Papa;
}
