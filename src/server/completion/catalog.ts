// Tables, routines, built-in functions and types as candidates. A name with dots is offered from the part that is being written.

import type { Session } from "../../analyze/session.ts";
import { distinctBy, memoize } from "../../base/collections.ts";
import { type NameDefaults, nameKey, sameFullName } from "../../catalog/catalog.ts";
import type { Routine } from "../../catalog/routine.ts";
import { SYSTEM_SCHEMAS } from "../../catalog/system/index.ts";
import { type Dialect, isAvailable } from "../../functions/engines.ts";
import { BUILT_INS } from "../../functions/index.ts";
import { signaturesIn } from "../../functions/partial-calls.ts";
import { REPLACEMENTS } from "../../lint/engines/bigquery/types.ts";
import { MISSING_TYPES } from "../../lint/engines/spanner/types.ts";
import { quoteName } from "../../syntax/escapes.ts";
import { sameName } from "../../syntax/names.ts";
import { findType, TYPE_NAMES } from "../../types/type-names.ts";
import type { Candidate, CandidateKind } from "./candidate.ts";
import { builtInLabel, labelText, routineLabel } from "../labels.ts";

/** What has been written of a name. */
export interface PartialName {
  /** The parts before the one at the cursor. */
  readonly qualifier: readonly string[];
  /** Whether a candidate's label fits what has been typed of that part. */
  readonly accepts: (label: string) => boolean;
}

/** The parts of a name that follow the qualifier, in the shortest form of the name that starts with it. */
function restOf(
  name: readonly string[],
  qualifier: readonly string[],
  defaults: NameDefaults,
): readonly string[] | undefined {
  const { project, dataset } = defaults;
  const inProject = name.length === 3 && (!project || sameName(project, name[0])) ? name.slice(1) : name;
  const inDataset =
    inProject.length === 2 && sameName(dataset, inProject[0]) ? inProject.slice(1) : inProject;
  // A name that is declared without a project is found in any.
  const withProject =
    name.length === 2 && qualifier.length === 2 ? [...qualifier.slice(0, 1), ...name] : name;
  return [inDataset, inProject, withProject]
    .find(
      (form) => form.length > qualifier.length && sameFullName(form.slice(0, qualifier.length), qualifier),
    )
    ?.slice(qualifier.length);
}

/** The catalog has the models of a project under names that SQL cannot spell. */
function splitNames(names: readonly string[]): string[][] {
  return names.flatMap((name) => (/[({]/.test(name) ? [] : [name.split(".")]));
}

function pathCandidate(kind: CandidateKind, parts: readonly string[], detail: string): Candidate {
  return { kind, label: parts.join("."), text: parts.map(quoteName).join("."), detail };
}

export function tableCandidates(
  { qualifier }: PartialName,
  { catalog, options }: Session,
  defaults: NameDefaults,
): Candidate[] {
  if (sameName(qualifier.at(-1), "INFORMATION_SCHEMA"))
    return Object.keys(SYSTEM_SCHEMAS[options.dialect]?.views ?? {})
      .filter((view) => !view.startsWith("_"))
      .map((view) => pathCandidate("table", [view], "view"));
  const dropped = new Set(
    catalog.tables
      .changedNames()
      .filter((name) => !catalog.tables.findOwn(name))
      .map(nameKey),
  );
  const candidates = splitNames(catalog.tables.names())
    .filter((name) => !dropped.has(nameKey(name)))
    .flatMap((name) => {
      const rest = restOf(name, qualifier, defaults) ?? [];
      const whole = qualifier.length === 0 && name.length === 3 ? name : rest;
      return [
        ...(rest.length > 0 ? [pathCandidate("table", rest, `table ${name.join(".")}`)] : []),
        ...(rest.length === 2 ? [pathCandidate("dataset", rest.slice(0, 1), "dataset")] : []),
        ...(whole.length === 3 ? [pathCandidate("dataset", whole.slice(0, 1), "project")] : []),
      ];
    });
  return distinctBy(candidates, ({ label }) => label).sort((a, b) => (a.label < b.label ? -1 : 1));
}

/** Loading a routine parses its file, so only so many are checked for their role and given a signature. */
const MAX_ROUTINES_LOADED = 30;

export function routineCandidates(
  roles: readonly Routine["role"][],
  { qualifier, accepts }: PartialName,
  { catalog }: Session,
  { project }: NameDefaults,
): Candidate[] {
  const named = splitNames([...new Set(catalog.routines.names())]).flatMap((name) => {
    const rest = restOf(name, qualifier, { project });
    return rest && accepts(rest.join(".")) ? { name, rest } : [];
  });
  return named.flatMap(({ name, rest }) => {
    if (named.length > MAX_ROUTINES_LOADED && !catalog.routines.findOwn(name))
      return pathCandidate("routine", rest, "routine");
    const routine = catalog.routines.find(name);
    if (!routine || routine.role === "unknown") return pathCandidate("routine", rest, "routine");
    return roles.includes(routine.role)
      ? pathCandidate("routine", rest, labelText(routineLabel(routine)))
      : [];
  });
}

const builtInsOf = memoize(4, (dialect: Dialect) =>
  BUILT_INS.filter(
    ({ name, engines, privacy }) =>
      !name.startsWith("$") && privacy !== "DIFFERENTIAL_PRIVACY" && isAvailable(engines, dialect),
  )
    .map((fn): Candidate => {
      const [first, ...others] = signaturesIn(fn, dialect);
      const more = others.length > 0 ? ` (and ${others.length} more)` : "";
      const detail = first && labelText(builtInLabel(fn, first)) + more;
      return {
        kind: "function",
        label: fn.name,
        detail,
        documentation: fn.summary,
        isDeprecated: !!fn.deprecated,
      };
    })
    .sort((a, b) => (a.label < b.label ? -1 : 1)),
);

export function builtInCandidates({ qualifier }: PartialName, dialect: Dialect): Candidate[] {
  const prefix = qualifier
    .map((part) => `${part.toUpperCase()}.`)
    .join("")
    .replace(/^SAFE\./, "");
  return builtInsOf(dialect)
    .filter(({ label }) => label.startsWith(prefix))
    .map((candidate) => ({ ...candidate, label: candidate.label.slice(prefix.length) }));
}

/** Each type once, without its other names. */
export function typeCandidates(dialect: Dialect): Candidate[] {
  return TYPE_NAMES.flatMap((name) => {
    const type = findType(name);
    if (type?.kind !== name) return [];
    const isMissing =
      dialect === "bigquery" ? REPLACEMENTS.has(name) : dialect === "spanner" && MISSING_TYPES[type.kind];
    return isMissing ? [] : { kind: "type", label: name };
  });
}
