/** Reads a binary FileDescriptorSet, as `protoc --descriptor_set_out` writes it. The numbers here are those of descriptor.proto. */
import { decodeUtf8, fromByteArray } from "../../base/bytes.ts";
import { append, lazy } from "../../base/collections.ts";
import type { Span } from "../../base/span.ts";
import type { FieldKind } from "../../types/protos/descriptor.ts";
import {
  DescriptorError,
  featuresOfSyntax,
  type FieldDeclaration,
  inheritFeatures,
  lastPartOf,
  MAX_NESTING,
  type ProtoOptions,
  type ProtoSource,
  qualify,
  type TypeDeclaration,
} from "./file.ts";
import loadLibrary from "./library.cts";
import { unescapeBytes } from "./tokens.ts";

const protobuf = lazy(loadLibrary);

const [VARINT, DELIMITED] = [0, 2];

const FILE = {
  name: 1,
  package: 2,
  imports: 3,
  messages: 4,
  enums: 5,
  extensions: 7,
  options: 8,
  public: 10,
  syntax: 12,
};
const MESSAGE = { name: 1, fields: 2, messages: 3, enums: 4, extensions: 6, options: 7, oneofs: 8 };
const FIELD = {
  name: 1,
  extendee: 2,
  number: 3,
  label: 4,
  kind: 5,
  type: 6,
  default: 7,
  options: 8,
  oneof: 9,
  jsonName: 10,
  isOptional: 17,
};
const ENUM = { name: 1, values: 2, options: 3 };
const VALUE = { name: 1, number: 2 };
const ONEOF = { name: 1, options: 2 };

/** From 1. */
const KINDS: readonly FieldKind[] = [
  ...(["double", "float", "int64", "uint64", "int32", "fixed64", "fixed32", "bool", "string"] as const),
  ...(["group", "message", "bytes", "uint32", "enum", "sfixed32", "sfixed64", "sint32", "sint64"] as const),
];
const LABELS = ["optional", "required", "repeated"] as const;

/** Each option with its number, and the names of its values from 0. */
type OptionTable = readonly (readonly [name: string, number: number, values: string])[];

const FLAG = "false true";
const FORMATS =
  "DEFAULT_FORMAT DATE TIMESTAMP_SECONDS TIMESTAMP_MILLIS TIMESTAMP_MICROS TIMESTAMP_NANOS DATE_DECIMAL TIME_MICROS DATETIME_MICROS";

const FEATURE_OPTIONS: OptionTable = [
  ["field_presence", 1, "UNKNOWN EXPLICIT IMPLICIT LEGACY_REQUIRED"],
  ["enum_type", 2, "UNKNOWN OPEN CLOSED"],
  ["repeated_field_encoding", 3, "UNKNOWN PACKED EXPANDED"],
  ["message_encoding", 5, "UNKNOWN LENGTH_PREFIXED DELIMITED"],
];

/** For each kind of declaration, the number of its features among its options, and its other options. */
const OPTIONS = {
  file: [50, []],
  oneof: [1, []],
  enum: [7, [["allow_alias", 2, FLAG]]],
  message: [
    12,
    [
      ["map_entry", 7, FLAG],
      ["use_field_defaults", 49659010, FLAG],
    ],
  ],
  field: [
    21,
    [
      ["packed", 2, FLAG],
      ["use_defaults", 49779519, FLAG],
      ["format", 68711883, FORMATS],
      ["type", 49796453, FORMATS],
      ["encoding", 62897319, "DEFAULT_ENCODING DATE_DECIMAL"],
    ],
  ],
} satisfies Record<string, readonly [number, OptionTable]>;

/** One message of the set, with its fields by their numbers. */
class Message {
  private readonly integers = new Map<number, number[]>();
  private readonly parts = new Map<number, Span[]>();

  constructor(
    private readonly bytes: Uint8Array,
    readonly span: Span,
  ) {
    const reader = new (protobuf().Reader)(bytes.subarray(span.start, span.end));
    while (reader.pos < reader.len) {
      const start = span.start + reader.pos;
      try {
        const tag = reader.uint32();
        const [number, wireType] = [tag >>> 3, tag & 7];
        if (number === 0) throw new RangeError();
        if (wireType === VARINT) append(this.integers, number, reader.int32());
        else if (wireType === DELIMITED) {
          const { length } = reader.bytes();
          append(this.parts, number, {
            start: span.start + reader.pos - length,
            end: span.start + reader.pos,
          });
        } else reader.skipType(wireType);
      } catch {
        throw new DescriptorError("The file is truncated, or is not a descriptor set", { start, end: start });
      }
    }
  }

  integersAt(number: number): readonly number[] {
    return this.integers.get(number) ?? [];
  }

  integer(number: number): number | undefined {
    return this.integersAt(number).at(-1);
  }

  /** Each as a byte string. */
  strings(number: number): string[] {
    return (this.parts.get(number) ?? []).map(({ start, end }) =>
      fromByteArray(this.bytes.subarray(start, end)),
    );
  }

  text(number: number): string | undefined {
    const bytes = this.strings(number).at(-1);
    return bytes && (decodeUtf8(bytes) ?? bytes);
  }

  messages(number: number): Message[] {
    return (this.parts.get(number) ?? []).map((span) => new Message(this.bytes, span));
  }
}

/** Throws a `DescriptorError` if the bytes are no descriptor set. `name` is the set's path, as messages show it. */
export function sourcesOfSet(name: string, bytes: Uint8Array): ProtoSource[] {
  const set = new Message(bytes, { start: 0, end: bytes.length });
  const files = set.messages(1);
  if (files.length === 0) throw new DescriptorError("The descriptor set describes no file", set.span);
  return files.map((file): ProtoSource => {
    const fileName = file.text(FILE.name);
    if (!fileName)
      throw new DescriptorError("This is not a descriptor set: one of its files has no name", file.span);
    const reader = new FileReader(file);
    const [scope, open] = [file.text(FILE.package) ?? "", new Set(file.integersAt(FILE.public))];
    const outline = {
      package: scope,
      names: reader.types.filter((type) => type.scope === scope).map((type) => type.name),
      extendees: [...new Set(reader.extensions.map(({ extendee = "" }) => lastPartOf(extendee)))],
      imports: file
        .strings(FILE.imports)
        .map((path, index) => ({ path, isPublic: open.has(index), span: file.span })),
    };
    return {
      name: fileName,
      path: undefined,
      outline: () => outline,
      parse: () => reader,
      describe: (span) => `${describeOffset(name, span)}, in ${fileName}`,
    };
  });
}

export function describeOffset(name: string, { start }: Span): string {
  return `${name}, byte ${start}`;
}

function optionsIn(messages: readonly Message[], table: OptionTable): [string, string][] {
  return messages.flatMap((message) =>
    table.flatMap(([name, number, values]): [string, string][] => {
      const value = message.integer(number);
      return value === undefined ? [] : [[name, values.split(" ")[value] ?? String(value)]];
    }),
  );
}

function optionsOf(
  messages: readonly Message[],
  kind: keyof typeof OPTIONS,
  outer: ProtoOptions,
): ProtoOptions {
  const [number, table] = OPTIONS[kind];
  const features = messages.flatMap((message) => message.messages(number));
  return inheritFeatures(outer, [...optionsIn(features, FEATURE_OPTIONS), ...optionsIn(messages, table)]);
}

class FileReader {
  readonly types: TypeDeclaration[] = [];
  readonly extensions: FieldDeclaration[] = [];

  constructor(file: Message) {
    const options = optionsOf(
      file.messages(FILE.options),
      "file",
      featuresOfSyntax(file.text(FILE.syntax) || "proto2"),
    );
    this.readNested(file, FILE, file.text(FILE.package) ?? "", options, 0);
  }

  private readNested(
    parent: Message,
    numbers: Readonly<Record<"messages" | "enums" | "extensions", number>>,
    scope: string,
    outer: ProtoOptions,
    depth: number,
  ): void {
    if (depth > MAX_NESTING)
      throw new DescriptorError(`Declarations nest more than ${MAX_NESTING} deep`, parent.span);
    for (const node of parent.messages(numbers.enums)) this.types.push(readEnum(node, scope, outer));
    for (const node of parent.messages(numbers.extensions))
      this.extensions.push({
        ...readField(node, scope, outer, []),
        extendee: node.text(FIELD.extendee) ?? "",
      });
    for (const node of parent.messages(numbers.messages)) {
      const name = node.text(MESSAGE.name) ?? "";
      const options = optionsOf(node.messages(MESSAGE.options), "message", outer);
      const oneofs = node
        .messages(MESSAGE.oneofs)
        .map((oneof) => ({
          name: oneof.text(ONEOF.name) ?? "",
          options: optionsOf(oneof.messages(ONEOF.options), "oneof", options),
        }));
      const fields = node
        .messages(MESSAGE.fields)
        .map((field) => readField(field, qualify(scope, name), options, oneofs));
      this.types.push({ kind: "message", name, scope, options, span: node.span, fields });
      this.readNested(node, MESSAGE, qualify(scope, name), options, depth + 1);
    }
  }
}

function readEnum(node: Message, scope: string, outer: ProtoOptions): TypeDeclaration {
  return {
    kind: "enum",
    name: node.text(ENUM.name) ?? "",
    scope,
    options: optionsOf(node.messages(ENUM.options), "enum", outer),
    span: node.span,
    values: node
      .messages(ENUM.values)
      .map((value) => ({
        name: value.text(VALUE.name) ?? "",
        number: value.integer(VALUE.number) ?? 0,
        span: value.span,
      })),
  };
}

function readField(
  node: Message,
  scope: string,
  outer: ProtoOptions,
  oneofs: readonly { readonly name: string; readonly options: ProtoOptions }[],
): FieldDeclaration {
  const name = node.text(FIELD.name) ?? "";
  // An optional field of proto3 stands in a oneof of its own.
  const isOptional = node.integer(FIELD.isOptional) === 1;
  const oneof = isOptional ? undefined : oneofs[node.integer(FIELD.oneof) ?? -1];
  const options = new Map(optionsOf(node.messages(FIELD.options), "field", oneof?.options ?? outer));
  const jsonName = node.text(FIELD.jsonName);
  if (jsonName !== undefined) options.set("json_name", jsonName);
  if (isOptional) options.set("field_presence", "EXPLICIT");
  const kind = KINDS[(node.integer(FIELD.kind) ?? 0) - 1];
  const isNamed = kind === undefined || kind === "message" || kind === "enum";
  const typeName = isNamed || kind === "group" ? (node.text(FIELD.type) ?? "") : undefined;
  if (typeName === "") throw new DescriptorError(`The field ${name} has no type`, node.span);
  const written = node.strings(FIELD.default).at(-1);
  return {
    name,
    scope,
    options,
    span: node.span,
    number: node.integer(FIELD.number) ?? 0,
    label: LABELS[(node.integer(FIELD.label) ?? 1) - 1] ?? "optional",
    kind: isNamed ? undefined : kind,
    typeName,
    extendee: undefined,
    oneof: oneof?.name,
    default: written && kind === "bytes" ? unescapeBytes(written) : written,
  };
}
