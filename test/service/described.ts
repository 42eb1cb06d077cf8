import { exports } from "cloudflare:workers";
import Ajv from "ajv/dist/2020.js";

const ajv = new Ajv({ strict: false, validateFormats: false });
let description = null;

export async function openApi() {
  if (!description) {
    description = await (await exports.default.fetch("http://venue/openapi.json")).json();
    if (!ajv.getSchema("api")) ajv.addSchema({ components: description.components }, "api");
  }
  return description;
}

/** What is wrong with a value, by a schema of /openapi.json; nothing if it fits. */
export function faultsAgainst({ $ref }, value) {
  const validate = ajv.getSchema(`api${$ref}`);
  return validate(value) ? "" : ajv.errorsText(validate.errors).slice(0, 500);
}

/** Throws unless /openapi.json describes this reply. Gives the operation's id. */
export async function holdAgainstDescription(method, path, status, type, body) {
  const { paths } = await openApi();
  const bare = path.split("?")[0];
  const template = Object.keys(paths).find((each) =>
    new RegExp(`^${each.replaceAll(/\{\w+\}/g, "[^/]+")}$`).test(bare),
  );
  const operation = paths[template]?.[method.toLowerCase()];
  const fallback = operation?.responses.default ?? paths["/health"].get.responses.default;
  const reply = operation?.responses[status] ?? (status >= 400 ? fallback : undefined);
  if (!reply) throw new Error(`${method} ${bare} is not described as answering ${status}`);
  if (!reply.content && body === "") return operation?.operationId;
  const schema = reply.content?.[type]?.schema;
  if (!schema) throw new Error(`${method} ${bare} is not described as answering ${status} with ${type}`);
  const faults = schema.$ref ? faultsAgainst(schema, body) : "";
  if (faults) throw new Error(`${method} ${bare} answered ${JSON.stringify(body).slice(0, 500)}: ${faults}`);
  return operation?.operationId;
}
