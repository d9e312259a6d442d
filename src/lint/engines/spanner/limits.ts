import { withCommas } from "../../../base/spelling.ts";
import type { EngineCheck } from "../check.ts";
import { onSteps } from "./changes.ts";
import { repeated } from "./examples.ts";
import { QUOTAS } from "./pages.ts";
import { creationOf } from "./schema/declarations.ts";
import type { ObjectKind } from "./schema/objects.ts";

const MAX_COLUMNS = 1024;

const MAX_OBJECTS: Readonly<Partial<Record<ObjectKind, number>>> = {
  TABLE: 5000,
  VIEW: 5000,
  INDEX: 10_000,
  "CHANGE STREAM": 10,
  "PROPERTY GRAPH": 16,
  "LOCALITY GROUP": 15,
  PLACEMENT: 50,
  ROLE: 100,
  MODEL: 100,
};

export const LIMIT_CHECKS: readonly EngineCheck[] = [
  {
    name: "schema-limits",
    rule: "A table has at most 1,024 columns. A database has at most 5,000 tables, 5,000 views, 10,000 indexes, 10 change streams, 16 graphs, 15 further locality groups, 50 placements, 100 roles and 100 models.",
    page: `${QUOTAS}#schema_limits`,
    bad: repeated(11, (n) => `CREATE CHANGE STREAM S${n}`, "; "),
    good: "CREATE CHANGE STREAM S1",
    file: onSteps(({ node, object, before, after }, { report }) => {
      if (!object) return;
      const { kind } = object;
      const [at, most] = [creationOf(node)?.target ?? node, MAX_OBJECTS[kind]];
      if (most && before.count(kind) === most && after.count(kind) > most)
        report(
          at,
          `The database cannot have another ${kind.toLowerCase()}: the limit is ${withCommas(most)}`,
        );
      if (
        kind === "TABLE" &&
        object.columns.size > MAX_COLUMNS &&
        (node.kind === "CreateTable" || node.kind === "AddColumn")
      )
        report(at, `The table has too many columns: the limit is ${withCommas(MAX_COLUMNS)}`);
    }),
  },
];
