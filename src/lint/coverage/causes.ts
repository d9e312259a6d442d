// Each kind of cause in words, with its remedy.

import type { Cause } from "../../base/cause.ts";

export const NO_SCHEMA = {
  describe: (table: string): string => `${table} has no schema`,
  remedy: "Give its schema, or export it as below.",
};

export const CAUSES: Readonly<
  Record<Cause["kind"], { describe: (subject: string) => string; remedy: string }>
> = {
  schema: NO_SCHEMA,
  catalog: NO_SCHEMA,
  system: {
    describe: (view) => `${view} may have more columns than are documented`,
    remedy: "Types and near misspellings are checked. Give the view a schema to have every name checked.",
  },
  source: {
    describe: (table) => `${table} has no schema, and its name in the warehouse is not known`,
    remedy:
      "Its name depends on a setting: give that under vars, env, project or dataset in the config. Or run dbt docs generate.",
  },
  model: {
    describe: (model) => `the columns of ${model} cannot be inferred from its code`,
    remedy:
      "It is not SQL, has an error, or selects other columns under other conditions. Enforce a contract on it, or run dbt docs generate.",
  },
  ref: {
    describe: (call) => `${call} names nothing in the project`,
    remedy: "A package that is not installed may define it: run dbt deps.",
  },
  package: {
    describe: (name) => `the package ${name} is not installed`,
    remedy: "Run dbt deps, or in a Dataform project, dataform install.",
  },
  macro: {
    describe: (name) => `${name} is not defined in the repository`,
    remedy: "Install the package that defines it, or put its file in the repository.",
  },
  var: {
    describe: (name) => `the variable ${name} has no value`,
    remedy: "Give it one under vars in the config.",
  },
  env: {
    describe: (name) => `the environment variable ${name} has no value`,
    remedy: "Give it one under env in the config.",
  },
  target: {
    describe: (name) => `${name} is not known`,
    remedy: "The config's project and dataset stand for the target's. Its other properties stay unknown.",
  },
  warehouse: {
    describe: (call) => `${call} queries the warehouse`,
    remedy:
      "No offline tool can know the answer. Enforce a contract on the model, so that those downstream are checked.",
  },
  runtime: {
    describe: (name) => `${name} is known only at run time`,
    remedy: "Print it within a string or a CAST, so that its type is known.",
  },
  limit: {
    describe: (reason) => `a tag exceeded a limit: ${reason}`,
    remedy: "See its unrendered-tag notice.",
  },
  error: {
    describe: (reason) => `a tag or script failed: ${reason}`,
    remedy: "See its unrendered-tag notice.",
  },
  template: {
    describe: () => "template tags are not rendered",
    remedy:
      "Jinja is rendered once the config has vars, unless it sets render: false. For other templates, lint the SQL that they give.",
  },
  branch: {
    describe: (guard) => (guard ? `"${guard}" leaves some SQL out` : "a template leaves some SQL out"),
    remedy: "To check that SQL, lint again with vars in the config that bring it in.",
  },
  disabled: {
    describe: () => "the model is disabled",
    remedy: "Enable it, or list it under exclude in the config.",
  },
  invalid: { describe: () => "the SQL has an error", remedy: "Fix the errors that lint reports." },
  function: {
    describe: (name) => `the function ${name} is not declared`,
    remedy: "Put its CREATE FUNCTION in the repository, or among the schemas.",
  },
  parameter: { describe: (name) => `the parameter @${name} has no type`, remedy: "CAST it to its type." },
  descriptor: {
    describe: (name) => `the type ${name} has no descriptor, or several that differ`,
    remedy: "Put its .proto file in the repository, or name that file or a descriptor set among the schemas.",
  },
  unmodelled: {
    describe: (what) => `zetashift cannot see into ${what}`,
    remedy: "Select the columns by name, with a CAST, so that what reads them is checked.",
  },
  ignored: {
    describe: (rule) => `${rule} is turned off or ignored`,
    remedy: "Turn the rule on, or name other rules in the comment.",
  },
};

export function describeCause({ kind, subject }: Cause): string {
  return CAUSES[kind].describe(subject);
}
