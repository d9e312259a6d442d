import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  writeFileSync,
} from "node:fs";
import { type Source, STDIN } from "../base/source.ts";
import { asUserError, UserError, withIoErrors } from "../base/user-error.ts";
import { MAX_CHARACTERS, TOO_LONG_MESSAGE } from "../syntax/limits.ts";
import { decode, encode, type Encoding, lineOfStrayByte } from "./encoding.ts";

/** These have no limit on their size. */
const DATA_FILE = /\.(\w*json\w*|ya?ml|[ct]sv)$/i;
const MAX_BYTES_PER_CHARACTER = 3;

const scratch = Buffer.allocUnsafeSlow(2 ** 18);

/** Good until the next call. Giving each small file a buffer of its own takes as long as reading it. */
function bytesOf(path: string): Buffer {
  const descriptor = openSync(path, "r");
  try {
    for (let length = 0; length < scratch.length;) {
      const count = readSync(descriptor, scratch, length, scratch.length - length, null);
      if (count === 0) return scratch.subarray(0, length);
      length += count;
    }
    return Buffer.concat([scratch, readFileSync(descriptor)]);
  } finally {
    closeSync(descriptor);
  }
}

export function readBytes(path: string): Buffer {
  return withIoErrors(`read ${path}`, () => readFileSync(path));
}

export function readSource(path: string): Source & { readonly encoding: Encoding } {
  return decodeSource(
    path,
    withIoErrors(`read ${path}`, () => (path === STDIN ? readFileSync(0) : bytesOf(path))),
  );
}

export function decodeSource(path: string, bytes: Buffer): Source & { readonly encoding: Encoding } {
  const maxLength = DATA_FILE.test(path) ? Infinity : MAX_CHARACTERS;
  const tooLong = (): UserError => new UserError(`${path}: ${TOO_LONG_MESSAGE}`);
  if (bytes.length > maxLength * MAX_BYTES_PER_CHARACTER) throw tooLong();
  const decoded = decode(bytes);
  if (!decoded) throw new UserError(`Cannot read ${path}: it is not a text file`);
  if (decoded.text.length > maxLength) throw tooLong();
  const line = decoded.encoding === "Windows-1252" ? lineOfStrayByte(bytes) : undefined;
  if (line) throw new UserError(`Cannot read ${path}: it has an invalid UTF-8 byte on line ${line}`);
  return { path, text: decoded.text, encoding: decoded.encoding };
}

/** Replaces the file at once and in its own encoding, keeping its mode and any link to it. */
export async function writeSource({ path, text: old }: Source, text: string): Promise<void> {
  const { text: current, encoding } = readSource(path);
  if (current !== old) throw new UserError(`Cannot write ${path}: it changed after it was read`);
  const bytes = encode(text, encoding);
  if (!bytes) throw new UserError(`Cannot write ${path}: the new text has characters that ${encoding} lacks`);
  // Renaming over a read-only file would succeed.
  withIoErrors(`write ${path}`, () => accessSync(path, constants.W_OK));
  await replaceFile(path, bytes);
}

/** The file is wholly old or wholly new, whenever the process ends. */
export async function replaceFile(path: string, content: Buffer | string): Promise<void> {
  const { default: writeFileAtomic } = await import("write-file-atomic");
  try {
    // The library takes a short write, as on a full disk, for a whole one, so we fill its temporary file.
    // Its synchronous form would swallow a Ctrl-C.
    await writeFileAtomic(path, "", { tmpfileCreated: (temporary) => writeFileSync(temporary, content) });
  } catch (error) {
    throw asUserError(`write ${path}`, error);
  }
}

export function makeFolder(path: string): void {
  withIoErrors(`write ${path}`, () => mkdirSync(path, { recursive: true }));
}
