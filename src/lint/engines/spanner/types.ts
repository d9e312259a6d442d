import type { Span } from "../../../base/span.ts";
import { pathParts } from "../../../syntax/names.ts";
import { descendants } from "../../../syntax/walk.ts";
import { fieldsOf } from "../../../types/protos/descriptor.ts";
import { findType } from "../../../types/type-names.ts";
import type { Type } from "../../../types/type.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { TYPE_ALIASES } from "./column-types.ts";
import { DATA_TYPES } from "./pages.ts";

/** The types that Spanner lacks, each with the nearest that it has. */
export const MISSING_TYPES: Readonly<Partial<Record<Type["kind"], string>>> = {
  BIGNUMERIC: "NUMERIC",
  DATETIME: "TIMESTAMP",
  GEOGRAPHY: "STRING",
  INT32: "INT64",
  TIME: "STRING",
  UINT32: "INT64",
  UINT64: "NUMERIC",
};

const UNREADABLE_FIELD_KINDS = /^(float|.*32|uint64|fixed64)$/;

function checkTypeName(name: string, node: Span, { report }: RuleContext): void {
  const kind = findType(name)?.kind;
  const nearest = kind && MISSING_TYPES[kind];
  if (nearest) report(node, `Spanner has no type ${kind}; the nearest is ${nearest}`);
}

export const TYPE_CHECKS: readonly EngineCheck[] = [
  {
    name: "missing-type",
    rule: "There is no DATETIME, TIME, BIGNUMERIC, GEOGRAPHY, RANGE or MAP, and no integer type but INT64.",
    page: `${DATA_TYPES}#data_type_list`,
    bad: "SELECT CAST('2030-01-01' AS DATETIME)",
    good: "SELECT CAST('2030-01-01' AS TIMESTAMP)",
    syntax: {
      NamedType: (node, context) => checkTypeName(pathParts(node.name).join("."), node, context),
      TypedLiteral: (node, context) => checkTypeName(node.type, node, context),
      RangeType: (node, { report }) => report(node, "Spanner has no type RANGE"),
      MapType: (node, { report }) => report(node, "Spanner has no type MAP"),
    },
  },
  {
    name: "proto-field-type",
    rule: "The dot reaches no field of a protocol buffer that is a float, has 32 bits or is unsigned.",
    page: "reference/standard-sql/protocol-buffers#type_mapping",
    isWarning: true,
    protos: 'syntax = "proto3"; message Hull { int32 masts = 1; int64 beam = 2; }',
    bad: "SELECT NEW Hull(2 AS masts).masts",
    good: "SELECT NEW Hull(2 AS masts).beam",
    expressions: {
      GetField({ base: { type }, index, reading, syntax: node }, { report }) {
        const field = type.kind === "PROTO" && !reading ? fieldsOf(type)[index] : undefined;
        if (field && node.kind === "FieldAccess" && UNREADABLE_FIELD_KINDS.test(field.kind))
          report(
            node.field,
            `Spanner's reference says that SQL cannot reach the ${field.kind} field ${field.name}`,
          );
      },
    },
  },
  {
    name: "cast-parameters",
    rule: "Only a column's type has a length, not that of a CAST.",
    page: `${DATA_TYPES}#string_type`,
    bad: "SELECT CAST(1 AS STRING(MAX))",
    good: "SELECT CAST(1 AS STRING)",
    syntax: {
      Cast({ type }, { report }) {
        for (const parameters of descendants(type, "TypeParameters"))
          report(parameters, "In Spanner, the type of a CAST takes no parameters");
      },
    },
  },
  {
    name: "cast-alias",
    rule: "The only other name for a type is BOOLEAN.",
    page: `${DATA_TYPES}#data_type_list`,
    isWarning: true,
    bad: "SELECT CAST('1' AS INTEGER)",
    good: "SELECT CAST('1' AS INT64)",
    syntax: {
      Cast({ type }, { report }) {
        for (const node of descendants(type, "NamedType")) {
          const name = pathParts(node.name).join(".").toUpperCase();
          const meant = TYPE_ALIASES.get(name);
          if (meant) report(node, `Spanner's reference has no type ${name}; use ${meant}`);
        }
      },
    },
  },
];
