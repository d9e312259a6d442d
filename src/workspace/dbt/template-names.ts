import { BUILT_IN_PACKAGES, findBuiltInMacro } from "../../templates/dbt/macros/index.ts";
import type { TemplateNames } from "../projects.ts";
import type { RootProject } from "./project.ts";

export function templateNamesOf(project: RootProject): TemplateNames {
  const packages = [...project.packages().values()];
  return {
    language: "jinja",
    references: () =>
      packages.flatMap((nodes) =>
        nodes.names().map((name) => {
          const file = nodes.own.filesByName().get(name)?.[0];
          return { group: nodes.own.name, name, detail: file ? `${file.kind} ${file.path}` : "model" };
        }),
      ),
    sources: () =>
      project.sourceNames().map((full) => {
        const dot = full.indexOf(".");
        return { group: full.slice(0, dot), name: full.slice(dot + 1), detail: "source table" };
      }),
    packageNames: () => [...new Set([...project.packages().keys(), ...BUILT_IN_PACKAGES.keys()])],
    macros(packageName = project.name) {
      const own = project.packages().get(packageName)?.own;
      const names = own?.macroNames() ?? Object.keys(BUILT_IN_PACKAGES.get(packageName) ?? {});
      return names.map((name) => ({
        name,
        parameters: () =>
          (own ? own.findMacro(name) : findBuiltInMacro(packageName, name))?.definition.parameters.map(
            (parameter) => ({ name: parameter.name, isOptional: parameter.fallback !== undefined }),
          ),
      }));
    },
  };
}
