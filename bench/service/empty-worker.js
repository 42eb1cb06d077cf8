// The platform's floor: a Hono Worker that calls an object, which writes one row.
import { DurableObject } from "cloudflare:workers";
import { Hono } from "hono";

/** As many calls as the product has under way at one time. */
const AT_ONCE = 64;
const MOST_TRIES = 30;

class Rows extends DurableObject {
  constructor(state, env) {
    super(state, env);
    state.storage.sql.exec("CREATE TABLE IF NOT EXISTS rows (place INTEGER PRIMARY KEY, body TEXT)");
  }

  write(body) {
    this.ctx.storage.sql.exec("INSERT INTO rows (body) VALUES (?)", body);
  }

  count() {
    return this.ctx.storage.sql.exec("SELECT count(*) AS count FROM rows").one().count;
  }
}

/** An open object holds three files, so thousands can use up the system's limit until workerd closes the idle ones. */
async function writeRow(env, name) {
  for (let tries = 1; ; tries++) {
    try {
      return await env.SERIES.getByName(name).write("row");
    } catch (error) {
      if (tries === MOST_TRIES) throw error;
      await scheduler.wait(1000);
    }
  }
}

export const objectClass = () => class extends Rows {};

export default new Hono()
  .post("/v1/commands", async (c) => {
    await c.env.SERIES.getByName("only").write(await c.req.text());
    return c.json({ status: "accepted" });
  })
  .post("/objects", async (c) => {
    let [next, written] = [Number(c.req.query("from")), 0];
    const end = Number(c.req.query("to"));
    const write = async () => {
      while (next < end) {
        await writeRow(c.env, `object ${next++}`);
        written++;
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, write));
    return c.json(written);
  })
  .get("/count", async (c) => c.json(await c.env.SERIES.getByName("only").count()));
