// DDL that the parser takes for the sake of Spanner and upstream GoogleSQL, and that BigQuery's reference leaves out.

import type * as syntax from "../../../syntax/tree.ts";
import type { RuleContext, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DDL } from "./pages.ts";

const OBJECTS =
  /^(CHANGE STREAM|CONSTANT|DATABASE|INDEX|LOCALITY GROUP|PLACEMENT|PRIVILEGE RESTRICTION|ROLE|SEQUENCE|STATISTICS)$/;
const WORDS =
  /^(AUTO_INCREMENT|HIDDEN|PLACEMENT KEY|PRECEDING|FOLLOWING|FILL USING|ALTER CONSTRAINT|(SET|DROP) ON UPDATE)$|SYNONYM|ROW DELETION POLICY/;

function reportAs(what: string): Visit<syntax.Node> {
  return (node, { report }) => report(node, `BigQuery has no ${what}`);
}

function checkObject(
  node: syntax.Alter | syntax.Drop | syntax.CreateObject | syntax.CreateIndex | syntax.CreatePolicy,
  { report }: RuleContext,
): void {
  if (OBJECTS.test(node.object))
    report(
      node.name ?? node,
      `BigQuery has no ${node.object === "INDEX" ? "indexes other than SEARCH INDEX and VECTOR INDEX" : node.object}`,
    );
}

function checkWords(node: syntax.Setting | syntax.PartChange, { report }: RuleContext): void {
  if (WORDS.test(node.words)) report(node, `BigQuery has no ${node.words}`);
}

export const FOREIGN_DDL_CHECKS: readonly EngineCheck[] = [
  {
    name: "foreign-ddl",
    rule: "BigQuery's DDL has no plain indexes, sequences, roles, change streams, CHECK constraints, interleaving or other parts of Spanner's.",
    page: DDL,
    isWarning: true,
    bad: "CREATE INDEX i ON d.t (a)",
    good: "CREATE SEARCH INDEX i ON d.t (a)",
    syntax: {
      Alter: checkObject,
      CreateIndex: checkObject,
      CreateObject: checkObject,
      CreatePolicy: checkObject,
      Drop: checkObject,
      PartChange: checkWords,
      Setting: checkWords,
      Check: reportAs("CHECK constraints"),
      CreateConstant: reportAs("CREATE CONSTANT"),
      DeletionPolicy: reportAs("ROW DELETION POLICY"),
      Interleave: reportAs("INTERLEAVE"),
      KeyAction: reportAs("ON DELETE or ON UPDATE"),
      MapType: reportAs("type MAP"),
      MaxLength: reportAs("length MAX: leave the length out"),
      ProtoBundle: reportAs("PROTO BUNDLE"),
      Rename: reportAs("RENAME statement: write ALTER TABLE with RENAME TO"),
      SetType(node, { report }) {
        if (node.type.kind !== "FieldSchema")
          report(node, "BigQuery changes a column's type by SET DATA TYPE");
      },
    },
  },
];
