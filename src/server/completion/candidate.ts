import { shortTypeName, type Type } from "../../types/type.ts";

/** In the order in which they are offered. */
export const CANDIDATE_KINDS = [
  "word",
  "column",
  "field",
  "variable",
  "alias",
  "argument",
  "cte",
  "model",
  "dataset",
  "table",
  "type",
  "keyword",
  "macro",
  "routine",
  "function",
] as const;

export type CandidateKind = (typeof CANDIDATE_KINDS)[number];

/** Something that may be written at the cursor. */
export interface Candidate {
  readonly kind: CandidateKind;
  readonly label: string;
  /** The text to write outside quotes, if that is not the label. */
  readonly text?: string | undefined;
  /** Its type or signature. */
  readonly detail?: string | undefined;
  readonly documentation?: string | undefined;
  readonly isDeprecated?: boolean;
}

export function describeType(type: Type): string | undefined {
  return type.kind === "UNKNOWN" ? undefined : shortTypeName(type);
}
