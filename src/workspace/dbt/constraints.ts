// What a node's properties declare of its rows, in data tests and in the constraints of a contract.

import { asText, type Data, isData, listOf, member, textAt } from "../../base/documents/data.ts";
import { primaryKey, type TableConstraint } from "../../catalog/table.ts";
import { projectTableName } from "../project-names.ts";

/** `root` is the project's folder, and `properties` the node's entry in a properties file. */
export function testedConstraints(properties: Data, root: string): TableConstraint[] {
  return [properties, ...listOf(properties.columns)].flatMap((owner) => {
    const column = owner === properties ? undefined : textAt(owner, "name");
    return [
      ...[...listOf(member(owner, "data_tests")), ...listOf(member(owner, "tests"))].flatMap((test) =>
        readTest(test, column, root),
      ),
      ...listOf(member(owner, "constraints")).flatMap((constraint) => readConstraint(constraint, column)),
    ];
  });
}

function readTest(test: unknown, column: string | undefined, root: string): TableConstraint[] {
  const [name, body] = !isData(test)
    ? [test]
    : test.test_name
      ? [test.test_name, test]
      : (Object.entries(test)[0] ?? []);
  const setting = (key: string): unknown =>
    member(body, key) ?? member(member(body, "arguments"), key) ?? member(member(body, "config"), key);
  // A test that may fail, or that looks at only some rows, promises nothing.
  const isBinding =
    ["where", "error_if", "from_condition"].every((key) => setting(key) === undefined) &&
    setting("enabled") !== false &&
    /^error$/i.test(asText(setting("severity") ?? "error"));
  const columns = [asText(setting("column_name") ?? column ?? "")];
  switch (isBinding && name) {
    case "not_null":
      return [{ kind: "notNull", columns }];
    case "unique":
      return [{ kind: "unique", columns }];
    case "dbt_utils.unique_combination_of_columns":
      return [
        {
          kind: "unique",
          columns: listOf(setting("combination_of_columns")).map(asText),
          nullsAreEqual: true,
        },
      ];
    case "accepted_values": {
      const values = listOf(setting("values")).map(asText);
      return values.some((value) => value.includes("{{")) ? [] : [{ kind: "values", columns, values }];
    }
    case "relationships": {
      const [, verb, args = ""] = /\b(ref|source)\(([^()]*)\)/.exec(asText(setting("to"))) ?? [];
      const label = Array.from(args.matchAll(/["']([^"']*)["']/g), ([, part]) => part).join(".");
      const table = projectTableName(root, verb === "ref" ? "model" : "source", label);
      return verb ? [{ kind: "foreignKey", columns, table, references: [asText(setting("field"))] }] : [];
    }
    default:
      return [];
  }
}

function readConstraint(constraint: unknown, column: string | undefined): TableConstraint[] {
  const columns = column === undefined ? listOf(member(constraint, "columns")).map(asText) : [column];
  const type = textAt(constraint, "type");
  if (type === "primary_key") return primaryKey(columns);
  if (type === "unique") return [{ kind: "unique", columns }];
  return type === "not_null" ? columns.map((name) => ({ kind: "notNull", columns: [name] })) : [];
}
