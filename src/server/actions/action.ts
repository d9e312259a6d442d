import type { Finding } from "../../base/diagnostic.ts";
import type { TextEdit } from "../../base/edits.ts";
import { type Span, touches } from "../../base/span.ts";
import type { SourceFile } from "../source-file.ts";

/** A change to one file that the editor offers. */
export interface Action {
  readonly title: string;
  readonly edits: readonly TextEdit[];
  /** The finding that it answers. */
  readonly finding?: Finding;
  readonly isPreferred?: boolean;
  /** Why it cannot be done here. */
  readonly refusal?: string;
}

export interface ActionProvider {
  /** A code action kind of the protocol. */
  readonly kind: string;
  /** `isInvoked` unless the editor asks by itself, as it does whenever the cursor moves. */
  provide(file: SourceFile, selection: Span, isInvoked: boolean): Action[] | Promise<Action[]>;
}

export function findingsAt(file: SourceFile, selection: Span): Finding[] {
  return file.findings().filter(({ span }) => touches(span, selection));
}
