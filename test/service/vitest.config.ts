import { serviceProject } from "./project.ts";

// `PLACEMENT=class npx vitest run --project workerd` runs them all under another placement.
export default serviceProject("workerd", process.env.PLACEMENT ?? "series", ["**/*.test.ts"]);
