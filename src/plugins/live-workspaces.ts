// An editor keeps ESLint running while files change, so the workspaces forget what has changed since it was read.

import { getOrCompute } from "../base/collections.ts";
import { loadEngine } from "../host/engine.ts";
import { ObservedDisk } from "../host/observed-disk.ts";
import type { Settings } from "../workspace/settings.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Workspaces } from "../workspace/workspaces.ts";

/** Looking at the disk before each of thousands of files would take longer than linting them. */
const MAX_SHARE_OF_LOOKING = 0.1;

class LiveWorkspaces {
  private readonly disk = new ObservedDisk();
  private readonly workspaces: Workspaces;
  /** A file that comes a second time starts another run, before which the disk is always looked at. */
  private readonly run = new Set<string>();
  private nextLook = 0;

  constructor(settings: Settings) {
    this.workspaces = new Workspaces({ files: this.disk, loadEngine }, settings);
  }

  of(path: string): Workspace {
    const start = performance.now();
    if (this.run.has(path)) this.run.clear();
    if (this.run.size === 0 || start >= this.nextLook) {
      for (const changed of this.disk.takeChanges()) this.workspaces.invalidate(changed);
      this.nextLook = start + (performance.now() - start) / MAX_SHARE_OF_LOOKING;
    }
    this.run.add(path);
    return this.workspaces.of(path);
  }
}

const bySettings = new Map<string, LiveWorkspaces>();

export function liveWorkspaceOf(path: string, settings: Settings): Workspace {
  const key = JSON.stringify([process.cwd(), settings]);
  return getOrCompute(bySettings, key, () => new LiveWorkspaces(settings)).of(path);
}
