/// <reference path="./console-bundle.d.ts" />
import { Hono } from "hono";
import json from "../../build/console.txt";

interface Bundle {
  page: string;
  version: string;
  assets: Record<string, { type: string; binary: boolean; body: string }>;
}

/** `wasm-unsafe-eval` lets the playground compile the core. It allows no evaluation of JavaScript. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

const GUARDS = {
  "Content-Security-Policy": POLICY,
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
};

// Parsed on first use, so that a Worker that only trades never pays for it.
let parsed: Bundle | undefined;

function bundle(): Bundle {
  parsed ??= JSON.parse(json) as Bundle;
  return parsed;
}

/** The console's page and its assets. They need no key: all data comes through the API. */
export const consolePages = new Hono()
  .get("/", (c) => {
    const { page, version } = bundle();
    const headers = { ...GUARDS, "Cache-Control": "no-cache", ETag: `"${version}"` };
    return c.req.header("If-None-Match")?.includes(headers.ETag)
      ? c.body(null, 304, headers)
      : c.html(page, 200, headers);
  })
  .get("/assets/:name", (c) => {
    const { assets } = bundle();
    const name = c.req.param("name");
    const asset = Object.hasOwn(assets, name) ? assets[name] : undefined;
    if (!asset) return c.notFound();
    const body = asset.binary ? Uint8Array.from(atob(asset.body), (char) => char.charCodeAt(0)) : asset.body;
    // An asset's name holds a hash of its content.
    const headers = { ...GUARDS, "Content-Type": asset.type, "Cache-Control": "public, max-age=31536000, immutable" };
    return new Response(body, { headers });
  });
