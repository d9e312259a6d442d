// The requests that fill the page's output panes. Each does what the command of the same purpose does.

import { renderSource } from "../../src/analyze/execution.ts";
import { translateFile } from "../../src/api/transpile.ts";
import { verifyRendered } from "../../src/api/verify.ts";
import { UserError } from "../../src/base/user-error.ts";
import { EVIDENCE_NOTE } from "../../src/cli/reporters/verdict.ts";
import type { EngineName } from "../../src/emit/transpile/engine.ts";
import { type Feature, handle } from "../../src/server/feature.ts";
import type { SourceFile } from "../../src/server/source-file.ts";
import { explainVerdict } from "../../src/verify/explanation.ts";
import type { Verdict } from "../../src/verify/verdict.ts";
import { TASKS } from "../../src/workspace/tasks/index.ts";
import {
  type ExplainedVerdict,
  type Input,
  methodOf,
  type Migration,
  type Output,
  type Results,
  type Translation,
  URIS,
} from "../protocol.ts";
import { findingsOf } from "./findings.ts";
import { type Inputs, toMessages } from "./inputs.ts";
import { rowsOf } from "./rows.ts";

const ANSWERS: { readonly [O in Output]: (inputs: Inputs) => Results[O] | Promise<Results[O]> } = {
  findings: findingsOf,
  migrate,
  compare,
  rows: rowsOf,
  duckdb: (inputs) => translate(inputs, "duckdb"),
  postgres: (inputs) => translate(inputs, "postgres"),
};

export const outputs: Feature = {
  capabilities: {},
  register(server) {
    const fileOf = (input: Input): SourceFile => {
      const file = server.documents.sqlDocument(URIS[input]);
      if (!file) throw new UserError(`The ${input} is not open`);
      return file;
    };
    for (const [output, answer] of Object.entries(ANSWERS))
      server.connection.onRequest(
        methodOf(output),
        handle(server, async ({ file }): Promise<unknown> =>
          answer({ schema: fileOf("schema"), query: file, revision: fileOf("revision") }),
        ),
      );
  },
};

async function migrate({ query }: Inputs): Promise<Migration> {
  const { text, rewrites, verdicts, diagnostics } = (await TASKS.migrate())(query, query.workspace, {});
  return {
    text,
    rewrites: [...new Set(rewrites.flatMap(({ name, status }) => (status === "refused" ? [] : name)))],
    verdicts: verdicts.map((verdict) => ({ ...explain(verdict), line: verdict.line })),
    messages: toMessages("query", diagnostics),
  };
}

function compare({ query, revision }: Inputs): ExplainedVerdict {
  const environment = query.environment();
  return explain(
    verifyRendered(renderSource(query.text, environment), renderSource(revision.text, environment)),
  );
}

function explain(verdict: Verdict): ExplainedVerdict {
  const isEvidence = verdict.verdict === "agree" && !verdict.proved && !verdict.sameSql;
  return {
    verdict: verdict.verdict,
    explanation: explainVerdict(verdict, "", Infinity),
    notes: isEvidence ? [EVIDENCE_NOTE] : [],
    counterexample: verdict.verdict === "differ" ? verdict.counterexample : undefined,
  };
}

function translate({ query }: Inputs, to: EngineName): Translation {
  const { translation, diagnostics } = translateFile(query.environment(), query.text, { to });
  return { text: translation?.text ?? "", messages: toMessages("query", diagnostics) };
}
