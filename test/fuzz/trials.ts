import { readFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { KEYWORD_CASES } from "../../src/emit/googlesql/style.ts";
import { TARGETS } from "../../src/transform/target.ts";
import { disagreement } from "../support/parsers.ts";
import { statementsOf, textsOf } from "../support/statements.ts";
import { calls } from "./calls.ts";
import { GRAFTS, mutants, RESHAPINGS, SLIPS, TEMPLATING } from "./mutants.ts";
import * as properties from "./properties.ts";
import { queries, SCHEMA } from "./queries.ts";

const read = (path) => readFileSync(path, "utf8");

const texts = textsOf(process.env.FUZZ_CORPUS ?? "fixtures/**/*.sql");
const statements = statementsOf(texts);
const sql = fc.oneof(
  mutants(statements, SLIPS),
  mutants(statements, GRAFTS),
  mutants(texts, GRAFTS),
  mutants(texts, [...TEMPLATING, ...TEMPLATING, ...SLIPS.slice(2, 3)]),
  mutants(texts, [...SLIPS, ...GRAFTS, ...TEMPLATING]),
);

const files = (...patterns) =>
  fc.oneof(
    ...globSync(patterns)
      .sort()
      .map((path) =>
        fc.record({
          path: fc.constant(path),
          text: mutants([read(path)], [...SLIPS, ...RESHAPINGS, ...RESHAPINGS, ...RESHAPINGS]),
        }),
      ),
  );

const style = fc.record({
  lineWidth: fc.constantFrom(80, 20, 45),
  keywordCase: fc.constantFrom(...KEYWORD_CASES),
});
const target = fc.oneof(fc.constant("portable"), fc.constantFrom(...TARGETS));

const schema = read("fixtures/schema.sql");
const survives = (text, to) => properties.survivesEveryCommand(text, { schema, target: to });

/** Each property with its inputs. `runs` is its share of the short run. */
export const TRIALS = {
  "the lexer loses no text": { runs: 150, inputs: [sql], check: properties.lexesLosslessly },
  "the index has the nodes of the tree": { runs: 150, inputs: [sql], check: properties.indexesItsTree },
  "the tables agree with nearley's parser": {
    runs: 200,
    inputs: [mutants(statements, [...SLIPS, ...GRAFTS])],
    check: (text) => void expect(disagreement(text)).to.equal(undefined),
  },
  "formatting keeps tokens and is stable": {
    runs: 150,
    inputs: [sql, style],
    check: properties.formatsFaithfully,
  },
  "every command survives mutated SQL": { runs: 60, inputs: [sql, target], check: survives },
  "every command survives extreme arguments": { runs: 80, inputs: [calls, target], check: survives },
  "every command survives well-typed queries": {
    runs: 5,
    inputs: [queries, target],
    check: (text, to) => properties.survivesEveryCommand(text, { schema: SCHEMA, target: to }),
  },
  "a migrated query evaluates the same": {
    runs: 10,
    inputs: [queries, fc.record({ target, hasSchema: fc.boolean() })],
    check: properties.migratesFaithfully,
  },
  "a safely fixed query evaluates the same": {
    runs: 20,
    inputs: [queries],
    check: properties.fixesFaithfully,
  },
  "schema readers survive mutated files": {
    runs: 100,
    inputs: [files("fixtures/fuzz/schemas/*", "fixtures/routines/schema/*")],
    check: properties.readsSchema,
  },
  "data readers survive mutated files": {
    runs: 50,
    inputs: [files("fixtures/fuzz/data/*")],
    check: properties.readsData,
  },
};
