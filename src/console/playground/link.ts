/** Four engines run a scenario at each pause in typing, and a link may come from anyone. */
export const MAX_SCENARIO_BYTES = 200_000;

const FORMAT = "deflate";

/** A scenario as it stands in a link: deflated, in base64url. */
export async function pack(text: string): Promise<string> {
  const deflated = new Blob([text]).stream().pipeThrough(new CompressionStream(FORMAT));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function unpack(packed: string): Promise<string> {
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, out): void {
      size += chunk.length;
      if (size > MAX_SCENARIO_BYTES) out.error();
      else out.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream(FORMAT));
    return await new Response(inflated.pipeThrough(bounded)).text();
  } catch {
    throw new Error(
      size > MAX_SCENARIO_BYTES
        ? "The scenario in this link is too large for the playground."
        : "This link is damaged or cut short. Ask for it again, or start from an example.",
    );
  }
}
