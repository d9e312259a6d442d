import * as z from "zod/mini";
import { KEYWORD_CASES } from "../../emit/googlesql/style.ts";
import { DIALECTS } from "../../functions/engines.ts";
import { LEVELS } from "../../lint/rule.ts";
import { SOURCE_LANGUAGES } from "../../syntax/recovery/legacy.ts";
import { TARGETS } from "../../transform/target.ts";

/** Raised only with a migration that keeps older files opening. */
const VERSION = 1;

function setting<T extends z.ZodMiniType>(description: string, type: T): z.ZodMiniOptional<T> {
  const optional = z.optional(type);
  z.globalRegistry.add(optional, { description });
  return optional;
}

const names = z.array(z.string().check(z.minLength(1)));
const count = z.int().check(z.minimum(1));

const nameDefaults = {
  project: setting("The project of a table whose name has none.", z.string()),
  dataset: setting("The dataset of a table whose name has none.", z.string()),
};

const overridable = {
  dialect: setting("What the SQL is checked against.", z.enum(DIALECTS)),
  from: setting(
    "How to read text that is valid as both GoogleSQL and BigQuery's legacy SQL.",
    z.enum(["googlesql", ...SOURCE_LANGUAGES]),
  ),
  target: setting("What migrate writes for.", z.enum(TARGETS)),
  strict: setting("The schemas are complete: an unknown table or function is an error.", z.boolean()),
  render: setting("Render templates. If false, the output of every tag is unknown.", z.boolean()),
  ...nameDefaults,
  rules: setting(
    "The level of each rule that should not have its default.",
    z.record(z.string(), z.enum(LEVELS)),
  ),
  format: setting(
    "How format lays SQL out.",
    z.strictObject({
      lineWidth: z.optional(count),
      indent: z.optional(count),
      keywordCase: z.optional(z.enum(KEYWORD_CASES)),
    }),
  ),
};

export const CONFIG_SHAPE = z.strictObject({
  version: setting("The version of this file's format.", z.literal(VERSION)),
  ...overridable,
  timeZone: setting("The time zone of a timestamp that names none.", z.string()),
  include: setting("Globs of the files to work on. By default, all SQL files.", names),
  exclude: setting("Globs of the files to leave alone. They are not read for schemas either.", names),
  schemas: setting("Files, folders and globs of schemas, besides those that are found automatically.", names),
  tags: setting("Files, folders and globs of tag files.", names),
  vars: setting(
    "Values for the variables of templates. They win over a project's own.",
    z.record(z.string(), z.unknown()),
  ),
  env: setting(
    "Values for env_var() in templates, which never see the real environment.",
    z.record(z.string(), z.string()),
  ),
  tables: setting(
    "Which table a schema file describes, or a file with a bare query defines.",
    z.array(
      z.strictObject({
        path: z
          .string()
          .check(z.includes("{table}"))
          .register(z.globalRegistry, {
            description: "A glob with {table}, and perhaps {dataset} and {project}.",
          }),
        ...nameDefaults,
      }),
    ),
  ),
  datasets: setting(
    "For transpile, the schema that each dataset or project.dataset becomes. Empty for none.",
    z.record(z.string(), z.string()),
  ),
  privacyUnits: setting(
    "For each table, the column that tells whose data a row is.",
    z.record(z.string(), z.string()),
  ),
  overrides: setting(
    "Other settings for some files. A later entry wins.",
    z.array(z.strictObject({ files: names, ...overridable })),
  ),
});

export type ConfigData = z.infer<typeof CONFIG_SHAPE>;
