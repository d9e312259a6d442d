// The proto bundle against the descriptors, and columns and queries against the bundle. The descriptors are today's, and a migration ran
// with those of its own day, so in a migration a disagreement is only a warning, unless the file sets its own descriptors.

import { toByteArray } from "../../../base/bytes.ts";
import { lazy } from "../../../base/collections.ts";
import { firstFrom, type Span } from "../../../base/span.ts";
import { didYouMean } from "../../../base/spelling.ts";
import { describeOffset, sourcesOfSet } from "../../../catalog/protos/binary.ts";
import { DescriptorError } from "../../../catalog/protos/file.ts";
import { Protos } from "../../../catalog/protos/index.ts";
import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { type DescriptorPool, fieldsOf } from "../../../types/protos/descriptor.ts";
import { innermostElementType } from "../../../types/type.ts";
import { memoizePerFile, type RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { onColumns, onIndexes, onSteps, onTables } from "./changes.ts";
import { describeUser } from "./drops.ts";
import { DDL } from "./pages.ts";
import { databaseAt, stepsIn } from "./schema/index.ts";
import { findColumn, type Name, schemaOf, type Table } from "./schema/objects.ts";
import { protoNamesIn, type Step } from "./schema/replay.ts";

const PAGE = `${DDL}#create-proto-bundle`;

const BASE64 = /^[A-Za-z\d+/]+={0,2}$/;

const PROTOS = `syntax = "proto3"; package fleet;
  enum Rig { SLOOP = 0; }
  message Hull { Rig rig = 1; Keel keel = 2; message Keel { int64 depth = 1; } }`;
const BUNDLE = "CREATE PROTO BUNDLE (fleet.Hull, fleet.Rig);";
const BOATS = "CREATE TABLE Boats (Id INT64, Hull fleet.Hull, Rig fleet.Rig)";

export const PROTO_CHECKS: readonly EngineCheck[] = [
  {
    name: "proto-bundle",
    rule: "The proto bundle has the type of each column. INSERT names types that it lacks, and UPDATE and DELETE types that it has.",
    page: `${DDL}#alter-proto-bundle`,
    bad: "CREATE PROTO BUNDLE (fleet.Hull); CREATE TABLE Boats (Id INT64, Hull fleet.Hull) PRIMARY KEY (Id); DROP PROTO BUNDLE",
    good: "CREATE PROTO BUNDLE (fleet.Hull); CREATE TABLE Boats (Id INT64, Hull fleet.Hull) PRIMARY KEY (Id)",
    file(context) {
      onSteps(checkBundleChange)(context);
      onColumns(({ column: { type }, definition, before }) => {
        const bundle = before.lookUp("PROTO BUNDLE", "");
        if (!bundle || type.isBuiltIn || (bundle.kind === "PROTO BUNDLE" && bundle.types.has(type.base)))
          return;
        // A bare name without a descriptor is more likely a misspelled type, which another check reports.
        if (type.base.includes(".") || context.environment.protos?.find(type.base))
          context.report(definition.name, `The proto bundle does not have the type ${type.base}`);
      })(context);
    },
  },
  {
    name: "proto-descriptor",
    rule: "Each type in the proto bundle has a descriptor. The bundle also has the message that a type is nested in, and the enums of a message's fields.",
    page: PAGE,
    protos: PROTOS,
    bad: "CREATE PROTO BUNDLE (fleet.Hull)",
    good: BUNDLE,
    file: (context) => reportMismatches(context, true),
  },
  {
    name: "doubtful-proto-descriptor",
    rule: "The proto bundle agrees with the descriptors also in a migration, and where a package may have files that are not in the repository.",
    page: PAGE,
    isWarning: true,
    protos: PROTOS,
    bad: "CREATE PROTO BUNDLE (fleet.Anchor)",
    good: "CREATE PROTO BUNDLE (harbor.Anchor)",
    file: (context) => reportMismatches(context, false),
  },
  {
    name: "proto-field-path",
    rule: "The proto bundle has each message that the path to a field leads through.",
    page: PAGE,
    isWarning: true,
    protos: PROTOS,
    bad: `${BUNDLE} ${BOATS} PRIMARY KEY (Id); SELECT b.Hull.keel.depth FROM Boats AS b`,
    good: `${BUNDLE} ${BOATS} PRIMARY KEY (Id); SELECT b.Hull.rig FROM Boats AS b`,
    expressions: {
      GetField({ base, syntax }, context) {
        const { type } = base;
        if (type.kind !== "PROTO") return;
        const bundle = databaseAt(syntax, context).find("PROTO BUNDLE", "");
        if (bundle && !bundle.types.has(type.name))
          context.report(syntax, `The proto bundle does not have the type ${type.name}`);
      },
    },
  },
  {
    name: "proto-key",
    rule: "A message has no order, so a key or an index takes a generated column of one of its fields. An enum may be a key.",
    page: "secondary-indexes#index-proto-fields",
    isWarning: true,
    protos: PROTOS,
    bad: `${BUNDLE} ${BOATS} PRIMARY KEY (Hull)`,
    good: `${BUNDLE} ${BOATS} PRIMARY KEY (Rig)`,
    file(context) {
      onTables(({ table, oldTable }) => checkKey(oldTable ? [] : table.key, table, context))(context);
      onIndexes(({ index, table }) => checkKey(index.keys, table, context))(context);
    },
  },
];

function checkBundleChange({ node, old, before }: Step, { report }: RuleContext): void {
  if (node.kind !== "ProtoBundle") return;
  const users = before.dependentsOf("PROTO BUNDLE", "");
  if (node.changes[0]?.words !== "" && before.lookUp("PROTO BUNDLE", "")?.kind === "ABSENT")
    return report(node, "The proto bundle has been dropped");
  if (node.changes.length === 0 && users[0])
    report(node, `The proto bundle cannot be dropped while ${describeUser(users[0])} uses it`);
  for (const change of node.changes)
    for (const type of change.words === "" ? [] : protoNamesIn(change)) {
      const isInserted = change.words === "INSERT";
      const user = change.words === "DELETE" && users.find(({ need }) => need.column === type.name);
      if (user) report(type, `${type.name} cannot be deleted while ${describeUser(user)} uses it`);
      else if (old?.kind === "PROTO BUNDLE" && old.types.has(type.name) === isInserted)
        report(
          type,
          isInserted
            ? `The proto bundle already has the type ${type.name}`
            : `The proto bundle does not have the type ${type.name}`,
        );
    }
}

function checkKey(
  parts: readonly (Name | undefined)[],
  table: Table | undefined,
  context: RuleContext,
): void {
  for (const part of parts) {
    const type = part && findColumn(table, part.name)?.type;
    if (
      type &&
      !type.isBuiltIn &&
      !type.isArray &&
      context.environment.protos?.find(type.base)?.kind === "PROTO"
    )
      context.report(
        part,
        `${part.name} is a message, which has no order: use a generated column of one of its fields`,
      );
  }
}

interface Mismatch {
  readonly at: Span;
  readonly message: string;
  readonly isCertain: boolean;
}

function reportMismatches(context: RuleContext, wantsCertain: boolean): void {
  for (const { at, message, isCertain } of mismatchesIn(context))
    if (isCertain === wantsCertain) context.report(at, message);
}

const mismatchesIn = memoizePerFile((analysis): Mismatch[] => {
  const { protos, history } = analysis.environment;
  const steps = stepsIn(analysis).filter(({ node }) => node.kind === "ProtoBundle");
  const settings = steps.length > 0 ? analysis.file.statements.flatMap(descriptorsSetBy) : [];
  return steps.flatMap((step) => {
    const setting = settings[firstFrom(settings, step.node.start) - 1];
    const sent = setting?.read();
    // A value that is no descriptor set may be a placeholder, which deployment replaces.
    if (typeof sent === "string") return { at: step.node, message: sent, isCertain: false };
    if (sent) return mismatchesOf(step, sent, true);
    const all = protos && !setting ? mismatchesOf(step, protos, false) : [];
    return history ? all.map((own) => ({ ...own, isCertain: false })) : all;
  });
});

/** A client's setting of the descriptors that it sends with the next DDL. */
interface DescriptorSetting extends Span {
  /** Gives the fault of a malformed set, and `undefined` if the set is not written out. */
  readonly read: () => DescriptorPool | string | undefined;
}

function descriptorsSetBy(node: syntax.Statement): DescriptorSetting[] {
  if (node.kind !== "SetStatement" || node.target.kind !== "Identifier") return [];
  const { target, value, start, end } = node;
  const base64 = value.kind === "StringLiteral" ? value.chunks.map((chunk) => chunk.value).join("") : "";
  const read = (): DescriptorPool | string | undefined => {
    if (!BASE64.test(base64) || base64.replaceAll("=", "").length % 4 === 1) return undefined;
    try {
      const sources = sourcesOfSet(target.name, toByteArray(atob(base64.replaceAll("=", ""))));
      return new Protos(() => sources);
    } catch (error) {
      if (!(error instanceof DescriptorError)) throw error;
      return `${describeOffset(target.name, error.span)}: ${error.message}`;
    }
  };
  return sameName(target.name, "PROTO_DESCRIPTORS") ? [{ start, end, read: lazy(read) }] : [];
}

/** `isComplete` says that the database gets these descriptors and no others. */
function mismatchesOf({ node, object }: Step, protos: DescriptorPool, isComplete: boolean): Mismatch[] {
  if (node.kind !== "ProtoBundle") return [];
  const listed = (isDeleted: boolean): Name[] =>
    node.changes.filter(({ words }) => (words === "DELETE") === isDeleted).flatMap(protoNamesIn);
  const undefinedTypes = listed(false).flatMap((type) => missingDescriptorOf(type, protos, isComplete) ?? []);
  if (undefinedTypes.length > 0) return undefinedTypes;
  const bundle = object?.kind === "PROTO BUNDLE" ? object.types : undefined;
  const inserted = node.changes.filter(({ words }) => words === "INSERT").flatMap(protoNamesIn);
  const types = bundle ?? new Set(inserted.map(({ name }) => name));
  const places = new Map([...listed(false), ...listed(true)].map((type) => [type.name, type]));
  return [...types].flatMap((name) =>
    requirementsOf(name, protos).flatMap(([needed, reason]): Mismatch[] => {
      // Even an unknown bundle cannot have had a type that is nested in one which it lacked.
      const isLacking = !types.has(needed) && (bundle !== undefined || needed.startsWith(`${name}.`));
      const at = isLacking ? (places.get(name) ?? places.get(needed)) : undefined;
      return at ? [{ at, message: `The proto bundle also needs ${needed}, ${reason}`, isCertain: true }] : [];
    }),
  );
}

/** The types that a bundle must have along with this one. */
function requirementsOf(name: string, protos: DescriptorPool): [name: string, reason: string][] {
  const type = protos.find(name);
  const outer = type && protos.find(schemaOf(name));
  const enums = (type?.kind === "PROTO" ? fieldsOf(type) : [])
    .filter(({ isExtension }) => !isExtension)
    .map((field) => innermostElementType(field.type))
    .flatMap((item) => (item.kind === "ENUM" ? item.name : []));
  return [
    ...(outer ? [outer.name] : []).map((own): [string, string] => [own, `in which ${name} is nested`]),
    ...[...new Set(enums)].map((own): [string, string] => [own, `which a field of ${name} has`]),
  ];
}

/** Says nothing of a type from a package that is not in sight. */
function missingDescriptorOf(type: Name, protos: DescriptorPool, isComplete: boolean): Mismatch | undefined {
  const { name } = type;
  const fault = protos.faultOf(name);
  if (fault !== undefined) return { at: type, message: `${name} cannot be read: ${fault}`, isCertain: true };
  if (protos.declares(name)) return undefined;
  if (isComplete) return { at: type, message: `PROTO_DESCRIPTORS does not define ${name}`, isCertain: true };
  const scope = schemaOf(name);
  if (protos.find(scope))
    return {
      at: type,
      message: `${scope} has no nested type ${name.slice(scope.length + 1)}`,
      isCertain: true,
    };
  // The well-known packages are here only in part.
  if (scope === "" || scope.startsWith("google.")) return undefined;
  const siblings = protos
    .names()
    .flatMap((own) => (schemaOf(own) === scope ? own.slice(scope.length + 1) : []));
  const suggestion = didYouMean(name.slice(scope.length + 1), siblings);
  return siblings.length === 0
    ? undefined
    : { at: type, message: `No known descriptor defines ${name}${suggestion}`, isCertain: suggestion !== "" };
}
