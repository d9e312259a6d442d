// Publishes the findings of the open documents. The one that is being edited comes first, and the others once typing pauses,
// one at a time so that requests get their turn.

import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from "vscode-languageserver";
import type { Finding, Severity } from "../base/diagnostic.ts";
import { describeFailure, type Server } from "./feature.ts";
import { rangeOf } from "./positions.ts";

/** In milliseconds after the last change. Keystrokes that are already on their way arrive within the first. */
const [EDITED_DELAY, OTHERS_DELAY] = [5, 250];

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export function toDiagnostic(text: string, { rule, severity, message, span }: Finding): Diagnostic {
  return {
    range: rangeOf(text, span),
    severity: SEVERITIES[severity],
    code: rule,
    source: "zetashift",
    message,
    ...(rule.startsWith("unused-") && { tags: [DiagnosticTag.Unnecessary] }),
  };
}

export class DiagnosticsPublisher {
  private readonly edited = new Set<string>();
  private readonly others = new Set<string>();
  /** By URI, as JSON. */
  private readonly published = new Map<string, string>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly server: Server) {}

  /** For a document that was opened, edited or closed, or without one for any other change. */
  schedule(uri?: string): void {
    for (const own of this.server.documents.openUris()) this.others.add(own);
    if (uri !== undefined) this.edited.add(uri);
    this.runAfter(this.edited.size > 0 ? EDITED_DELAY : OTHERS_DELAY);
  }

  private runAfter(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.publishNext(), delay);
  }

  private publishNext(): void {
    const [uri] = this.edited.size > 0 ? this.edited : this.others;
    if (uri === undefined) return this.server.documents.saveCache();
    const wasEdited = this.edited.delete(uri);
    this.others.delete(uri);
    const { connection, documents } = this.server;
    const [diagnostics, version] = [this.diagnosticsOf(uri), documents.versionOf(uri)];
    const json = JSON.stringify(diagnostics);
    if (wasEdited || json !== this.published.get(uri))
      void connection.sendDiagnostics({ uri, version, diagnostics });
    if (version === undefined) this.published.delete(uri);
    else this.published.set(uri, json);
    this.runAfter(wasEdited && this.edited.size === 0 ? OTHERS_DELAY : 0);
  }

  private diagnosticsOf(uri: string): Diagnostic[] {
    try {
      const file = this.server.documents.sqlDocument(uri);
      return file?.findings().map((finding) => toDiagnostic(file.text, finding)) ?? [];
    } catch (error) {
      const message = `This file is not checked: ${describeFailure(error, this.server.connection)}`;
      const range = rangeOf("", { start: 0, end: 0 });
      return [{ range, severity: DiagnosticSeverity.Warning, source: "zetashift", message }];
    }
  }
}
