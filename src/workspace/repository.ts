import type { AnalysisOptions } from "../analyze/session.ts";
import { joinPath } from "../base/paths.ts";
import type { Source } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import type { NameDefaults } from "../catalog/catalog.ts";
import type { Renderer } from "../templates/rendering.ts";
import type { TablePlace } from "./config/globs.ts";
import type { Config } from "./config/index.ts";
import type { FileSystem, Host } from "./file-system.ts";
import type { RoutineFiles } from "./routine-files.ts";

/** How the files below a root are read. Paths are from that root. */
export interface Repository {
  readonly root: string;
  readonly config: Config;
  readonly files: FileSystem;
  readonly routineFiles: RoutineFiles;
  readonly loadEngine: Host["loadEngine"];
  readonly parseOnce: Host["parseOnce"];
  readonly digest: Host["digest"];
  /** The files that git does not ignore, even those that the config excludes. */
  readonly allPaths: () => readonly string[];
  /** The files below a folder, even if git ignores it. */
  readonly pathsBelow: (folder: string) => readonly string[];
  readonly placeOf: (path: string) => TablePlace | undefined;
  readonly defaultsOf: (path: string) => NameDefaults;
  readonly optionsOf: (path: string) => AnalysisOptions;
  readonly rendererOf: (path: string) => Renderer | undefined;
  /** Records that the work in hand depends on the declarations whose names end in this part. */
  readonly use: (part: string) => void;
}

/** A file with its path from the root, or `undefined` if it cannot be read. */
export function readFromRoot({ root, files }: Repository, path: string): Source | undefined {
  const text = unlessUserError(() => files.read(joinPath(root, path)).text);
  return text === undefined ? undefined : { path, text };
}
