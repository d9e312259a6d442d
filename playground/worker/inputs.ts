import type { Diagnostic } from "../../src/base/diagnostic.ts";
import type { SourceFile } from "../../src/server/source-file.ts";
import type { Input, Message } from "../protocol.ts";

/** The text of each editor. */
export type Inputs = Readonly<Record<Input, SourceFile>>;

export function toMessages(input: Input, diagnostics: readonly Diagnostic[]): Message[] {
  return diagnostics.map((diagnostic) => ({ ...diagnostic, input, fix: undefined }));
}
