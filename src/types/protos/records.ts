/** The layer of the wire format that needs no descriptor: a message is a sequence of records, each a tag and a payload. */

export const VARINT = 0;
export const FIXED64 = 1;
export const DELIMITED = 2;
export const START_GROUP = 3;
const END_GROUP = 4;
export const FIXED32 = 5;

/** How deeply messages may nest, as in Google's parsers. */
export const MAX_MESSAGE_DEPTH = 100;
const MAX_VARINT_BYTES = 10;
const MAX_TAG = 0xffff_ffffn;

export interface WireRecord {
  readonly number: number;
  readonly wireType: number;
  /** Without the length or the group's end. */
  readonly payload: string;
}

/** Bytes that are not in the wire format. */
export class WireError extends Error {}

export function encodeVarint(value: bigint): string {
  let bytes = "";
  let rest = BigInt.asUintN(64, value);
  for (; rest > 0x7fn; rest >>= 7n) bytes += String.fromCharCode(Number(rest & 0x7fn) | 0x80);
  return bytes + String.fromCharCode(Number(rest));
}

/** The unsigned integer in a payload of the type VARINT, FIXED32 or FIXED64. */
export function decodeInteger(payload: string, wireType: number): bigint {
  const bits = wireType === VARINT ? 7 : 8;
  let value = 0n;
  for (let index = payload.length - 1; index >= 0; index--)
    value = (value << BigInt(bits)) | BigInt(payload.charCodeAt(index) & ((1 << bits) - 1));
  return BigInt.asUintN(64, value);
}

export function encodeRecord({ number, wireType, payload }: WireRecord): string {
  const tag = (type: number): string => encodeVarint(BigInt(number * 8 + type));
  if (wireType === START_GROUP) return tag(START_GROUP) + payload + tag(END_GROUP);
  return tag(wireType) + (wireType === DELIMITED ? encodeVarint(BigInt(payload.length)) : "") + payload;
}

class Reader {
  private offset = 0;

  constructor(private readonly bytes: string) {}

  get isAtEnd(): boolean {
    return this.offset === this.bytes.length;
  }

  /** Reads a record, or the end of a group. */
  record(depth: number): WireRecord {
    const tag = this.varint();
    if (tag < 8n || tag > MAX_TAG) throw new WireError("a field's number is out of range");
    const [number, wireType] = [Number(tag >> 3n), Number(tag & 7n)];
    const payload = wireType === START_GROUP ? this.group(number, depth + 1) : this.payload(wireType);
    return { number, wireType, payload };
  }

  payload(wireType: number): string {
    switch (wireType) {
      case VARINT: {
        let length = 1;
        while (this.bytes.charCodeAt(this.offset + length - 1) > 0x7f) {
          if (++length > MAX_VARINT_BYTES) throw new WireError("an integer is too long");
        }
        return this.take(length);
      }
      case FIXED64:
        return this.take(8);
      case FIXED32:
        return this.take(4);
      case DELIMITED:
        return this.take(Number(this.varint()));
      case END_GROUP:
        return "";
      default:
        throw new WireError(`there is no wire type ${wireType}`);
    }
  }

  private varint(): bigint {
    return decodeInteger(this.payload(VARINT), VARINT);
  }

  private take(length: number): string {
    if (this.offset + length > this.bytes.length) throw new WireError("they end in the middle of a field");
    return this.bytes.slice(this.offset, (this.offset += length));
  }

  private group(number: number, depth: number): string {
    checkDepth(depth);
    const start = this.offset;
    for (;;) {
      const end = this.offset;
      const record = this.record(depth);
      if (record.wireType !== END_GROUP) continue;
      if (record.number !== number) throw new WireError("a group ends with the wrong field number");
      return this.bytes.slice(start, end);
    }
  }
}

function checkDepth(depth: number): void {
  if (depth > MAX_MESSAGE_DEPTH) throw new WireError(`messages nest more than ${MAX_MESSAGE_DEPTH} deep`);
}

/** The records of a message that is within `depth` others. */
export function readRecords(bytes: string, depth: number): WireRecord[] {
  checkDepth(depth);
  const records: WireRecord[] = [];
  for (const reader = new Reader(bytes); !reader.isAtEnd;) {
    const record = reader.record(depth);
    if (record.wireType === END_GROUP) throw new WireError("a group ends that never started");
    records.push(record);
  }
  return records;
}

/** The records, if the bytes could be a message. */
export function tryReadRecords(bytes: string): WireRecord[] | undefined {
  try {
    return readRecords(bytes, 0);
  } catch (error) {
    if (error instanceof WireError) return undefined;
    throw error;
  }
}

/** The payloads in a packed field. */
export function readPacked(bytes: string, wireType: number): string[] {
  const payloads: string[] = [];
  for (const reader = new Reader(bytes); !reader.isAtEnd;) payloads.push(reader.payload(wireType));
  return payloads;
}
