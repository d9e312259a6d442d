import { expect } from "chai";
import fc from "fast-check";
import { format } from "../../src/index.ts";
import { tokenize } from "../../src/syntax/lexer.ts";
import { openRepository } from "../support/project.ts";
import { itHolds } from "./hold.ts";
import { mutants, TEMPLATE_MUTATIONS, TEXT_MUTATIONS, VALUE_MUTATIONS } from "./mutants.ts";
import { expectValidPositions, formatsFaithfully } from "./properties.ts";
import { DATAFORM, dataformScripts, DBT, jinjaModels, sqlxFiles } from "./templates.ts";

const PROJECTS = { dbt: DBT, dataform: DATAFORM, none: {} };
const INVALID = Symbol("invalid token");
const isTemplate = (path) => /^(models|snapshots|definitions)\/.*\.(sqlx?|js)$/.test(path);

const change = (project, path, texts) => texts.map((text) => ({ project, path, text }));
const mutated = (project) =>
  fc.oneof(
    ...Object.entries(PROJECTS[project]).map(([path, text]) =>
      fc.record({
        project: fc.constant(project),
        path: fc.constant(path),
        text: mutants(
          [text],
          [...TEXT_MUTATIONS, ...(/\.sqlx?$/.test(path) ? TEMPLATE_MUTATIONS : VALUE_MUTATIONS)],
        ),
      }),
    ),
  );

function lintsEveryFile({ project, path, text }) {
  const files = { ...PROJECTS[project], [path]: text };
  const repository = openRepository(files);
  for (const own of Object.keys(files).filter(isTemplate))
    expectValidPositions(repository.lint(own), files[own]);
}

function rendersTheSameWhenFormatted({ project, path, text }) {
  formatsFaithfully(text, {});
  const renderedTokens = (source) => {
    const { renderer, catalog } = openRepository({ ...PROJECTS[project], [path]: source }).environment(path);
    return renderer(source, catalog)?.renderings.map(({ sql }) =>
      tokenize(sql.text).tokens.map(({ kind, key }) => (kind === "error" ? INVALID : key)),
    );
  };
  const formatted = format(text);
  if (formatted === text) return;
  const before = renderedTokens(text);
  // A tag may print what breaks a literal, and then the tokens after it depend on the layout.
  if (!before?.flat().includes(INVALID)) expect(renderedTokens(formatted), formatted).to.eql(before);
}

describe("fuzzing", () => {
  const dbtModels = change("dbt", "models/new.sql", jinjaModels);
  const sqlx = change("dataform", "definitions/new.sqlx", sqlxFiles);

  it("starts from projects that have no findings", () => {
    for (const files of [DBT, DATAFORM])
      expect(Object.keys(files).filter(isTemplate).flatMap(openRepository(files).lint)).to.eql([]);
  });

  for (const [name, runs, input] of [
    ["generated Jinja", 60, change("none", "models/new.sql", jinjaModels)],
    ["a generated dbt model", 20, dbtModels],
    ["a dbt project with a mutated file", 20, mutated("dbt")],
    ["generated SQLX", 5, sqlx],
    ["a generated Dataform script", 5, change("dataform", "definitions/new.js", dataformScripts)],
    ["a Dataform project with a mutated file", 5, mutated("dataform")],
  ])
    itHolds(`lint survives ${name}`, { runs, inputs: [input], check: lintsEveryFile });

  itHolds("a formatted template renders the same tokens", {
    runs: 10,
    inputs: [
      fc
        .oneof(dbtModels, sqlx, mutated("dbt"), mutated("dataform"))
        .filter(({ path }) => /\.sqlx?$/.test(path)),
    ],
    check: rendersTheSameWhenFormatted,
  });
});
