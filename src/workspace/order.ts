// Checking a model also yields its columns. A run that checks each model before those that read it thus analyzes it once.

import { groupBy } from "../base/collections.ts";
import { stemOf } from "../base/paths.ts";
import { STDIN } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import type { Workspaces } from "./workspaces.ts";

/** The last string among the first two arguments of `ref`, in dbt and in Dataform. No result depends on this guess. */
const REFERENCE = /\bref\(\s*(?:["'][\w.-]+["']\s*,\s*)?["']([\w.-]+)["']/g;

export interface WorkOrder {
  readonly files: readonly string[];
  /** How many of them no other one reads. */
  readonly unread: number;
}

/** The files in their own order, except that each comes after the models that it reads. */
export function upstreamFirst(files: readonly string[], workspaces: Workspaces): WorkOrder {
  const models = new Set(files.filter((path) => path !== STDIN && workspaces.of(path).projectOf(path)));
  const byName = groupBy(models, stemOf);
  const read = new Set<string>();
  const inputsOf = (path: string): string[] => {
    const text = (models.has(path) && unlessUserError(() => workspaces.files.read(path).text)) || "";
    const inputs = [...text.matchAll(REFERENCE)].flatMap(([, name = ""]) => byName.get(name) ?? []);
    for (const input of inputs) read.add(input);
    return inputs;
  };
  const [ordered, seen] = [new Array<string>(), new Set<string>()];
  // A chain of models can be longer than the call stack.
  const stack: { path?: string; inputs: string[] }[] = [{ inputs: files.toReversed() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const path = top.inputs.pop();
    if (path === undefined) {
      stack.pop();
      if (top.path !== undefined) ordered.push(top.path);
    } else if (!seen.has(path)) {
      seen.add(path);
      stack.push({ path, inputs: inputsOf(path) });
    }
  }
  return { files: ordered, unread: ordered.length - read.size };
}
