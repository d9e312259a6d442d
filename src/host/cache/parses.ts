// Parsing a large YAML file takes ten times as long as reading its data back.

import { deserialize, serialize } from "node:v8";
import { buildId, hashOf, readBlob, writeBlob } from "./store.ts";

/** A blob is a checksum of the text and the data, and then the data. */
export function parseOnce<T>(root: string, key: string, text: string, parse: () => T): T {
  const checksumOf = (data: Buffer): string => `${hashOf(buildId() + text)} ${hashOf(data)}\n`;
  const blob = readBlob(root, key) ?? Buffer.alloc(0);
  const start = blob.indexOf("\n") + 1;
  if (start > 0 && blob.toString("latin1", 0, start) === checksumOf(blob.subarray(start)))
    return deserialize(blob.subarray(start));
  const parsed = parse();
  const data = trySerialize(parsed);
  if (data) writeBlob(root, key, Buffer.concat([Buffer.from(checksumOf(data)), data]));
  return parsed;
}

/** `undefined` for what is not plain data, such as the symbol that stands for a custom tag. */
function trySerialize(value: unknown): Buffer | undefined {
  try {
    return serialize(value);
  } catch {
    return undefined;
  }
}
