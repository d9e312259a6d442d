import { expect } from "chai";
import { analyzeSource, withoutRecovery } from "../../src/analyze/renderings.ts";
import { environmentOf } from "../../src/api/options.ts";
import { lintSource } from "../../src/lint/runner.ts";
import { walk } from "../../src/syntax/walk.ts";

/** However broken the text, a recovered tree lies within it, and brings neither a syntax error nor a fix. */
export function recoversSafely(text, schema) {
  const analyzed = analyzeSource(text, environmentOf({ schema }));
  const kept = (own) => lintSource(own).filter(({ rule, fix }) => rule === "syntax" || fix);
  expect(kept(analyzed)).to.deep.equal(kept(withoutRecovery(analyzed)));
  for (const { file } of analyzed.analyses)
    for (const statement of file.statements)
      walk(statement, ({ kind, start, end }) => {
        expect(0 <= start && start <= end && end <= file.source.length, kind).to.equal(true);
      });
}
