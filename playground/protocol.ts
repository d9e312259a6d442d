// What the page and its worker agree on: the files of the playground's workspace, and the requests besides the standard ones.

import type { Diagnostic, Fix } from "../src/base/diagnostic.ts";

export const ROOT_URI = "file:///playground";
export const CONFIG_URI = `${ROOT_URI}/zetashift.yaml`;

export const INPUTS = ["schema", "query", "revision"] as const;
export type Input = (typeof INPUTS)[number];

export const URIS: Readonly<Record<Input, string>> = {
  schema: `${ROOT_URI}/schema.sql`,
  query: `${ROOT_URI}/query.sql`,
  // It has no file, so what it creates does not compete with what the query creates.
  revision: "untitled:new-version.sql",
};

/** A diagnostic, with the editor that it points into. */
export interface Message extends Omit<Diagnostic, "fix"> {
  readonly input: Input;
  readonly fix?: Fix | undefined;
}

export interface Findings {
  readonly messages: readonly Message[];
  /** How many column references there are, and how many of them were checked. */
  readonly references: number;
  readonly checked: number;
  /** What prevented each check that was not made. */
  readonly gaps: readonly string[];
}

export interface ExplainedVerdict {
  readonly verdict: "agree" | "differ" | "unverified";
  readonly explanation: string;
  /** What a reader must know before relying on it. */
  readonly notes: readonly string[];
  readonly counterexample?: string | undefined;
  /** Where its statement starts, in a migration. */
  readonly line?: number | undefined;
}

export interface Migration {
  readonly text: string;
  readonly rewrites: readonly string[];
  readonly verdicts: readonly ExplainedVerdict[];
  readonly messages: readonly Message[];
}

export interface Rows {
  readonly columns: readonly { readonly name: string; readonly type: string; readonly isNumber: boolean }[];
  /** The first of them. */
  readonly rows: readonly (readonly (string | null)[])[];
  readonly count: number;
  readonly notes: readonly string[];
  readonly messages: readonly Message[];
}

export interface Translation {
  /** Empty if it was declined. */
  readonly text: string;
  readonly messages: readonly Message[];
}

/** The result of each request. All are about the query. */
export interface Results {
  readonly findings: Findings;
  readonly migrate: Migration;
  readonly compare: ExplainedVerdict;
  readonly rows: Rows;
  readonly duckdb: Translation;
  readonly postgres: Translation;
}

export type Output = keyof Results;

export function methodOf(output: string): string {
  return `playground/${output}`;
}
