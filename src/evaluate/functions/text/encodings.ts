import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha256, sha512 } from "@noble/hashes/sha2.js";
import { decodeUtf8, encodeUtf8, fromByteArray, toByteArray } from "../../../base/bytes.ts";
import { runtimeError } from "../../../syntax/sql-error.ts";
import { decodeBytes, encodeBytes, type Radix } from "../../../types/radix.ts";
import { asList, asString, type Value } from "../../../types/value.ts";
import { type Bodies, type Body, strict } from "../body.ts";
import { fingerprint64 } from "./farmhash.ts";
import { byTextType, charactersOf } from "./shared.ts";

/** A function of the bytes of its argument. A STRING is taken as UTF-8. */
function onBytes(compute: (bytes: Uint8Array) => Value): Body {
  return byTextType(
    (isBytes) => (text) => compute(toByteArray(isBytes ? asString(text) : encodeUtf8(asString(text)))),
  );
}

function hash(digest: (bytes: Uint8Array) => Uint8Array): Body {
  return onBytes((bytes) => fromByteArray(digest(bytes)));
}

function codec(name: string, radix: Radix): Bodies {
  return {
    [`TO_${name}`]: strict((bytes) => encodeBytes(asString(bytes), radix)),
    [`FROM_${name}`]: strict((text) => decodeBytes(asString(text), radix)),
  };
}

function character(code: Value | undefined, max: number): string {
  const point = Number(code);
  if (point < 0 || point > max || (point >= 0xd800 && point <= 0xdfff))
    throw runtimeError(`${point} is not the code of a ${max > 0xff ? "character" : "byte"}`);
  return String.fromCodePoint(point);
}

function fromCodes(max: number): Body {
  return strict((codes) =>
    asList(codes).includes(null)
      ? null
      : asList(codes)
          .map((code) => character(code, max))
          .join(""),
  );
}

/** A well-formed sequence, by its first byte's length; otherwise one byte. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export const ENCODINGS: Bodies = {
  ...codec("HEX", 16),
  ...codec("BASE32", 32),
  ...codec("BASE64", 64),
  SAFE_CONVERT_BYTES_TO_STRING: strict((bytes) =>
    asString(bytes).replace(SEQUENCE, (piece) => decodeUtf8(piece) ?? "\ufffd".repeat(piece.length)),
  ),
  TO_CODE_POINTS: strict((text) => charactersOf(text).map((char) => BigInt(char.codePointAt(0) ?? 0))),
  CODE_POINTS_TO_STRING: fromCodes(0x10ffff),
  CODE_POINTS_TO_BYTES: fromCodes(0xff),
  CHR: strict((code) => character(code, 0x10ffff)),
  UNICODE: strict((text) => BigInt(asString(text).codePointAt(0) ?? 0)),
  ASCII: byTextType((bytes) => (text) => {
    const code = asString(text).codePointAt(0) ?? 0;
    if (!bytes && code > 127) throw runtimeError("The first character is not ASCII");
    return BigInt(code);
  }),
  MD5: hash(md5),
  SHA1: hash(sha1),
  SHA256: hash(sha256),
  SHA512: hash(sha512),
  FARM_FINGERPRINT: onBytes(fingerprint64),
};
