import type { DataformCompiler } from "../../templates/dataform/index.ts";
import type { MacroSignature, TemplateNames } from "../projects.ts";

/** An include counts as a package, and its exports as macros. */
export function templateNamesOf(compiler: DataformCompiler, root: string): TemplateNames {
  return {
    language: "javascript",
    references: () =>
      compiler.index
        .referable()
        .map(({ type, target, path }) => ({
          group: target.schema,
          name: target.name,
          detail: `${type} ${root}${path}`,
        })),
    sources: () => [],
    packageNames: () => [...compiler.includes],
    macros: (include = "") =>
      compiler
        .exportsOf(include)
        .map(({ name, code = "" }) => ({ name, parameters: () => parametersIn(code) })),
  };
}

/** Only a list without nested brackets or commas in its defaults is read. */
function parametersIn(code: string): ReturnType<MacroSignature["parameters"]> {
  const [, only, list = only] = /^(?:([\w$]+)\s*=>|[\w$\s]*\(([^()]*)\))/.exec(code) ?? [];
  const matches = list
    ?.split(",")
    .filter((part) => part.trim() !== "")
    .map((part) => /^\s*((?:\.\.\.)?[\w$]+)\s*(=.*)?$/s.exec(part));
  return matches?.every(Boolean)
    ? matches.map((match) => ({ name: match?.[1] ?? "", isOptional: match?.[2] !== undefined }))
    : undefined;
}
