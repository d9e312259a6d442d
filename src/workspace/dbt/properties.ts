import { append, getOrCompute, lazy } from "../../base/collections.ts";
import { type Data, type DataPath, isData, listOf, member } from "../../base/documents/data.ts";
import { readYaml } from "../../base/documents/yaml.ts";
import type { Source } from "../../base/source.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { readFromRoot, type Repository } from "../repository.ts";

/** An item of a list such as `models` in a properties file. */
export interface Entry {
  readonly data: Data;
  readonly file: string;
  readonly path: DataPath;
}

const SECTIONS = ["models", "seeds", "snapshots", "sources"] as const;

export type Section = (typeof SECTIONS)[number];

const NAME = /\b(?:name|defined_in|identifier)["']?\s*:\s*["']?([^\s"',}#]+)/g;

/** A package's YAML files. They can be many and long, so each is parsed only when a name that it holds is asked for. */
export class Properties {
  private readonly sources = lazy(() =>
    this.paths.flatMap((path) => readFromRoot(this.repository, path) ?? []),
  );
  private readonly indexes = new Map<Section, ReadonlyMap<string, readonly Source[]>>();
  private readonly parsed = new Map<Source, unknown>();

  constructor(
    private readonly paths: readonly string[],
    private readonly repository: Repository,
  ) {}

  /** The entries of a section in the files that have the name, in any case. Without a name, all. */
  entries(section: Section, name?: string): Entry[] {
    const files =
      name === undefined ? this.filesWith(section) : (this.indexOf(section).get(name.toLowerCase()) ?? []);
    return files.flatMap((source) =>
      listOf(member(this.parse(source), section)).flatMap((data, index) =>
        isData(data) ? { data, file: source.path, path: [section, index] } : [],
      ),
    );
  }

  /** Some file is not valid YAML, so what it declares is not known. */
  readonly hasBrokenFile = lazy(() =>
    SECTIONS.some((section) => this.filesWith(section).some((source) => this.parse(source) === null)),
  );

  private filesWith(section: Section): Source[] {
    const heading = new RegExp(`^[\uFEFF{ ]*["']?${section}["']?\\s*:`, "m");
    return this.sources().filter(({ text }) => heading.test(text));
  }

  private indexOf(section: Section): ReadonlyMap<string, readonly Source[]> {
    return getOrCompute(this.indexes, section, () => {
      const index = new Map<string, Source[]>();
      for (const source of this.filesWith(section))
        for (const name of new Set(
          Array.from(source.text.matchAll(NAME), ([, own = ""]) => own.toLowerCase()),
        ))
          append(index, name, source);
      return index;
    });
  }

  /** `null` if it is not valid YAML. */
  private parse(source: Source): unknown {
    const { root, parseOnce } = this.repository;
    const parse = (): unknown => unlessUserError(() => readYaml(source, { isDbt: true }) ?? {}) ?? null;
    return getOrCompute(this.parsed, source, () =>
      parseOnce ? parseOnce(root, `properties ${source.path}`, source.text, parse) : parse(),
    );
  }
}
