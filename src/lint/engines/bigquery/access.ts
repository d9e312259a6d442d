import { describeOperand, operandOf } from "../../../analyze/expressions/coerce.ts";
import { pathParts } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import { coerces } from "../../../types/coercion.ts";
import { BOOL } from "../../../types/type.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { plainText } from "./option-lists.ts";
import { DDL } from "./pages.ts";
import { stateAt } from "./replay.ts";

const DCL = "reference/standard-sql/data-control-language";
const POLICY_NAME = /^[A-Za-z]\w{0,255}$/;
const SQL_PRIVILEGE = /^(SELECT|INSERT|UPDATE|DELETE|CREATE|USAGE|EXECUTE)$/i;
const BARE_ADDRESS = /^[\w.+-]+@[\w-]+\.[\w.-]+$/;

function checkGrantees({ grantees }: syntax.Grant | syntax.CreatePolicy, { report }: RuleContext): void {
  for (const grantee of grantees?.values ?? [])
    if (BARE_ADDRESS.test(plainText(grantee) ?? ""))
      report(grantee, "An address needs its kind before it, such as user:, group: or serviceAccount:");
}

export const ACCESS_CHECKS: readonly EngineCheck[] = [
  {
    name: "grant-role",
    rule: "GRANT and REVOKE take IAM roles, not privileges such as SELECT.",
    page: `${DCL}#grant_statement`,
    bad: "GRANT SELECT ON TABLE d.t TO 'user:ada@example.com'",
    good: "GRANT `roles/bigquery.dataViewer` ON TABLE d.t TO 'user:ada@example.com'",
    syntax: {
      Grant({ privileges }, { report }) {
        const wrong = privileges.find((own) =>
          own.kind === "Setting" ? own.words !== "ROLE" : SQL_PRIVILEGE.test(own.name.name),
        );
        if (wrong) report(wrong, "BigQuery grants IAM roles, such as `roles/bigquery.dataViewer`");
      },
    },
  },
  {
    name: "grant-principal",
    rule: "An address that is granted access starts with its kind, such as `user:` or `group:`.",
    page: `${DCL}#user_list`,
    bad: "GRANT `roles/bigquery.dataViewer` ON SCHEMA d TO 'ada@example.com'",
    good: "GRANT `roles/bigquery.dataViewer` ON SCHEMA d TO 'user:ada@example.com'",
    syntax: { Grant: checkGrantees, CreatePolicy: checkGrantees },
  },
  {
    name: "policy-name",
    rule: "A row access policy has a name of its own on its table: a letter, and up to 255 more letters, digits and underscores.",
    page: `${DDL}#create_row_access_policy_statement`,
    bad: "CREATE ROW ACCESS POLICY `eu-only` ON d.t FILTER USING (region = 'EU')",
    good: "CREATE ROW ACCESS POLICY eu_only ON d.t FILTER USING (region = 'EU')",
    syntax: {
      CreatePolicy({ name, on, create, ifNotExists }, context) {
        if (!name || /[{@$%<]/.test(name.name)) return;
        if (!POLICY_NAME.test(name.name))
          context.report(
            name,
            "A policy's name must start with a letter, and have at most 256 letters, digits and underscores",
          );
        else if (
          !create.replace &&
          !ifNotExists &&
          stateAt(on.names[0], context)?.policies.includes(name.name)
        )
          context.report(name, `The table already has a policy ${name.name}`);
      },
    },
  },
  {
    name: "policy-filter",
    rule: "The filter of a row access policy is a BOOL, and calls no user-defined function.",
    page: `${DDL}#create_row_access_policy_statement`,
    bad: "CREATE FUNCTION d.f(r STRING) AS (r = 'EU'); CREATE ROW ACCESS POLICY p ON d.t FILTER USING (d.f(region))",
    good: "CREATE ROW ACCESS POLICY p ON d.t FILTER USING (owner = SESSION_USER())",
    syntax: {
      RowFilter({ condition }, { report, resolutions: { expressions } }) {
        const value = expressions.get(condition);
        if (value && !coerces(operandOf(value), BOOL))
          report(condition, `A policy's filter must be BOOL, not ${describeOperand(value)}`);
        for (const call of descendants(condition, "Call"))
          if (expressions.get(call)?.kind === "RoutineCall")
            report(call, "A policy's filter cannot call a user-defined function");
      },
    },
  },
  {
    name: "policy-last",
    rule: "Only DROP ALL ROW ACCESS POLICIES drops a table's last policy.",
    page: `${DDL}#drop_row_access_policy_statement`,
    bad: "CREATE TABLE d.t (a INT64); CREATE ROW ACCESS POLICY p ON d.t FILTER USING (a > 0); DROP ROW ACCESS POLICY p ON d.t",
    good: "CREATE TABLE d.t (a INT64); CREATE ROW ACCESS POLICY p ON d.t FILTER USING (a > 0); DROP ALL ROW ACCESS POLICIES ON d.t",
    syntax: {
      Drop({ object, name, on }, context) {
        const state = object === "ROW ACCESS POLICY" ? stateAt(on?.names[0], context) : undefined;
        if (name && state?.isComplete && state.policies.join() === pathParts(name).join())
          context.report(name, "This is the table's last policy: write DROP ALL ROW ACCESS POLICIES");
      },
    },
  },
];
