/** Why something cannot be known offline. The comment on each kind says what its subject is. */
export const CAUSE_KINDS = [
  /** A table whose columns are not all known, by its name in the warehouse. */
  "schema",
  /** A table whose columns are known only from dbt's catalog.json, which may be stale. */
  "catalog",
  /** A view of the engine's own, which may have columns and fields that are not documented. */
  "system",
  /** A table without a schema whose name in the warehouse is not known either. */
  "source",
  /** A model whose columns cannot be inferred from its code. */
  "model",
  /** A call of `ref` or `source` that names nothing in the project. */
  "ref",
  /** A package that is not installed. */
  "package",
  /** A macro, function or included file that is not defined in the repository. */
  "macro",
  /** A variable of the project or the template that has no value. */
  "var",
  /** A variable of the environment. */
  "env",
  /** A property of the connection, such as `target.name`. */
  "target",
  /** A call that asks the warehouse. */
  "warehouse",
  /** A value that each run has anew, such as the time. */
  "runtime",
  /** A tag that ran past a bound of the sandbox. */
  "limit",
  /** A tag that failed. */
  "error",
  /** Tags that no renderer has run. There is no subject. */
  "template",
  /** The head of the condition or loop that leaves SQL out, such as `if recent`. */
  "branch",
  /** A model that its project disables. There is no subject. */
  "disabled",
  /** SQL that has an error. There is no subject. */
  "invalid",
  /** A SQL function that is not declared. */
  "function",
  /** A protocol buffer message or enum that has no descriptor, or several that differ. */
  "descriptor",
  /** A query parameter without a value. */
  "parameter",
  /** A construct that the analyzer does not model. */
  "unmodelled",
  /** A rule that the config or a comment turns off. */
  "ignored",
] as const;

export interface Cause {
  readonly kind: (typeof CAUSE_KINDS)[number];
  readonly subject: string;
}

export function causeKey({ kind, subject }: Cause): string {
  return `${kind} ${subject}`;
}
