import type { Cause } from "../base/cause.ts";
import { displayTableName } from "../catalog/references.ts";
import { spellHoles } from "./holes.ts";

/** Why a value is not known, and what the user can do about it, as the end of a sentence. */
export function explainCause({ kind, subject: raw }: Cause): string {
  const subject = spellHoles(raw);
  switch (kind) {
    case "var":
      return `the variable ${subject} has no value; give it one under \`vars\` in the config`;
    case "env":
      return `the environment variable ${subject} has no value; give it one under \`env\` in the config`;
    case "target":
      return /\.(database|schema)$/.test(subject)
        ? `${subject} is not known; set \`project\` and \`dataset\` in the config`
        : `${subject} is known only to the connection`;
    case "schema":
      return `it needs a schema that is not known (${displayTableName([subject])}); give one with --schema`;
    case "package":
      return `the package ${subject} is not installed`;
    case "macro":
      return `${subject} is not defined in the repository`;
    case "warehouse":
      return `it queries the warehouse (${subject})`;
    case "runtime":
      return `${subject} is known only when the project runs`;
    case "limit":
    case "error":
      return `it is not rendered, since ${kind === "error" ? "it fails: " : ""}${subject}`;
    default:
      // Any other cause reaches a template only as the reason why a relation's columns are not known.
      return `it needs columns that are not known${subject && ` (${subject})`}; lint --coverage says why`;
  }
}
