// A link holds the state in its fragment, which a browser sends to no server: `#v1:`, then JSON as zlib data in base64url.

import { zlibSync } from "fflate";
import { UserError } from "../../src/base/user-error.ts";
import { STATE, type State } from "./state.ts";

const PREFIX = "#v1:";
const MAX_FRAGMENT_LENGTH = 200_000;
/** A short link can expand a thousandfold. */
const MAX_BYTES = 1_000_000;

/** There is none for a state that could not be read back. */
export function toFragment(state: State): string | undefined {
  const json = new TextEncoder().encode(JSON.stringify(state));
  if (json.length > MAX_BYTES) return undefined;
  const base64 = btoa(Array.from(zlibSync(json), (byte) => String.fromCharCode(byte)).join(""));
  const fragment = PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return fragment.length > MAX_FRAGMENT_LENGTH ? undefined : fragment;
}

export async function fromFragment(fragment: string): Promise<State> {
  if (!fragment.startsWith(PREFIX)) throw new UserError("This link is not one that this playground makes.");
  if (fragment.length > MAX_FRAGMENT_LENGTH) throw tooLarge();
  try {
    const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    return STATE.parse(
      JSON.parse(await inflate(Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)))),
    );
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError("This link is damaged. Its end may have been cut off when it was copied.");
  }
}

/** The browser's decompressor checks the checksum, which fflate's does not. */
async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [text, size] = ["", 0];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MAX_BYTES) {
      await reader.cancel();
      throw tooLarge();
    }
    text += decoder.decode(chunk.value, { stream: true });
  }
  return text + decoder.decode();
}

function tooLarge(): UserError {
  return new UserError("This link is too large to open.");
}
