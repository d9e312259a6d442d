// The messages between the compiler and the runtime in the sandbox. A project's code can tamper with the runtime, so all that
// comes from there is validated.

import * as z from "zod/mini";
import { type Cause, CAUSE_KINDS } from "../../base/cause.ts";
import type { Data } from "../../base/documents/data.ts";

/** The values of the functions on `ctx` that take no argument. */
export interface ActionContext {
  readonly self: string;
  readonly name: string;
  readonly schema: string;
  readonly database: string;
  readonly incremental: boolean;
  /** In a test, the SQL that stands for each reference, by the JSON of its `partsOf`. */
  readonly inputs?: Readonly<Record<string, string>>;
}

/** One step of a compilation. Paths are from the project's root. */
export type Request =
  | { readonly step: "start"; readonly projectConfig: Data; readonly vars: Data }
  /** Runs a file, and makes its exports a global if there is a name. */
  | { readonly step: "load"; readonly path: string; readonly name?: string }
  | { readonly step: "defineUnknown"; readonly name: string; readonly cause: Cause }
  | { readonly step: "listActions" }
  /** Lists the members of the global that an include has become. */
  | { readonly step: "listExports"; readonly name: string }
  /** Evaluates a section of a listed action. */
  | {
      readonly step: "section";
      readonly action: number;
      readonly section: number;
      readonly context: ActionContext;
    }
  /** Evaluates a config block, for the settings that bear on the SQL or else for the descriptions. */
  | { readonly step: "config" | "configDocumentation"; readonly path: string; readonly code: string }
  | { readonly step: "actionDocumentation"; readonly action: number }
  /** Runs a file's `js` blocks, in whose scope the tags that follow are evaluated. */
  | {
      readonly step: "openScope";
      readonly path: string;
      readonly code: string;
      readonly context: ActionContext;
    }
  | { readonly step: "tag"; readonly code: string };

const CAUSE = z.object({ kind: z.enum(CAUSE_KINDS), subject: z.string() });
const SECTION_KIND = z.enum(["query", "preOps", "postOps", "where", "input"]);
const CONFIG = z.record(z.string(), z.unknown());

const SCRIPT_ACTION = z.object({
  /** The file under definitions/ that made it. */
  path: z.string(),
  stack: z.string(),
  config: CONFIG,
  sections: z.array(z.object({ kind: SECTION_KIND, label: z.array(z.string()) })),
});
export type ScriptAction = z.infer<typeof SCRIPT_ACTION>;

/** `code` is the start of a function's source. */
const EXPORT = z.object({ name: z.string(), code: z.optional(z.string()) });
export type Export = z.infer<typeof EXPORT>;

const EXCEPTION = z.object({
  message: z.string(),
  stack: z.string(),
  /** Set if the code needed a value that cannot be known. */
  cause: z.optional(CAUSE),
});
export type Exception = z.infer<typeof EXCEPTION>;

export const RESPONSE = z.object({
  exception: z.optional(EXCEPTION),
  actions: z.optional(z.array(SCRIPT_ACTION)),
  exports: z.optional(z.array(EXPORT)),
  config: z.optional(CONFIG),
  statements: z.optional(z.array(z.string())),
  /** The SQL that was given to `ctx.preOps`, `ctx.postOps` and `ctx.where`. */
  additions: z.optional(z.array(z.object({ kind: SECTION_KIND, text: z.string() }))),
  /** This step or an earlier one has used an unknown value, or a variable that is not set. */
  isUncertain: z.optional(z.boolean()),
  /** The first unknown value that this step has used. It counts as true in a condition, so the step may have taken a wrong branch. */
  usedUnknown: z.optional(CAUSE),
});
export type Response = z.infer<typeof RESPONSE>;

/** The argument of the host's function `resolve`, which gives the name as SQL. */
export const REFERENCE = z.object({
  database: z.optional(z.string()),
  schema: z.optional(z.string()),
  name: z.string(),
});
export type Reference = z.infer<typeof REFERENCE>;

/** The argument of the host's function `findModule`. */
export const MODULE_REQUEST = z.object({ name: z.string(), from: z.string() });
export type ModuleRequest = z.infer<typeof MODULE_REQUEST>;

export type Module =
  | { readonly kind: "script"; readonly path: string; readonly code: string }
  | { readonly kind: "data"; readonly path: string; readonly exports: unknown }
  | { readonly kind: "unknown"; readonly cause: Cause }
  | { readonly kind: "error"; readonly message: string };

/** The host's functions as the runtime sees them, from JSON text to JSON text. */
export type Host = Readonly<Record<"resolve" | "findModule", (json: string) => string>>;
