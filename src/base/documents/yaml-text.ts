import { EVENT_ID, getScalarValue, parseEvents, SCALAR_STYLE, type ScalarEvent } from "js-yaml";
import { lazy } from "../collections.ts";
import { applyEdits, type TextEdit } from "../edits.ts";
import { type Segment, SourceMap } from "../source-map.ts";
import { type Span, textOf } from "../span.ts";
import { unlessUserError } from "../user-error.ts";
import { type DataPath, valueAtPath } from "./data.ts";
import { type DocumentText, editsByWord, nearestNode, type ValueNode } from "./positions.ts";
import { readYaml, type YamlDocument } from "./yaml.ts";

interface YamlNode extends ValueNode<YamlNode> {
  readonly scalar?: ScalarEvent;
}

/** Positions in valid YAML, in any of its styles. */
export class YamlText implements DocumentText {
  private readonly root = lazy(() => scanNodes(this.text));

  constructor(readonly text: string) {}

  spanOf(path: DataPath, wantsKey = false): Span {
    const { node, isExact } = nearestNode(this.root(), path);
    const { start, end } = (isExact && wantsKey && node.key) || node;
    return { start, end };
  }

  stringMap(path: DataPath): SourceMap {
    const scalar = this.nodeAt(path)?.scalar;
    return new SourceMap(
      scalar
        ? characterSegments(scalar, this.text)
        : [{ start: 0, end: Infinity, origin: this.spanOf(path) }],
    );
  }

  /** Keeps the string's style if that can hold the new value, and otherwise puts it in double quotes. */
  replaceString(path: DataPath, before: string, after: string): TextEdit[] | undefined {
    const node = this.nodeAt(path);
    if (!node?.scalar || node.scalar.anchorStart >= 0) return undefined;
    const { style } = node.scalar;
    const written = textOf(this.text, node);
    const newLine = /\r?\n +(?=\S)/.exec(written)?.[0] ?? "\n";
    const escape = (text: string): string => {
      if (style === SCALAR_STYLE.DOUBLE_QUOTED) return JSON.stringify(text).slice(1, -1);
      return style === SCALAR_STYLE.SINGLE_QUOTED
        ? text.replaceAll("'", "''")
        : text.replaceAll("\n", newLine);
    };
    const comment = isBlock(node.scalar) ? (/^\S+([ \t]+#.*)/.exec(written)?.[1] ?? "") : "";
    const quoted = {
      start: node.start,
      end: node.start + written.trimEnd().length,
      text: JSON.stringify(after) + comment,
    };
    return [editsByWord(before, after, this.stringMap(path), escape), [quoted]].find((edits) => {
      const data = unlessUserError(() => readYaml({ path: "", text: applyEdits(this.text, edits) }));
      return valueAtPath(data, path) === after;
    });
  }

  private nodeAt(path: DataPath): YamlNode | undefined {
    const { node, isExact } = nearestNode(this.root(), path);
    return isExact ? node : undefined;
  }
}

/** Gives the spans in a file of the values of a document that was read from it. */
export function spanFinder(text: string, { parsed }: YamlDocument): DocumentText["spanOf"] {
  const yaml = new YamlText(parsed);
  const lineEndsOf = (own: string): number[] => Array.from(own.matchAll(/\r\n?|\n|$/g), ({ index }) => index);
  const [ends, parsedEnds] = [lineEndsOf(text), lineEndsOf(parsed)];
  const offsetInFile = (offset: number): number => {
    const line = parsedEnds.findIndex((end) => end >= offset);
    return offset + (ends[line] ?? 0) - (parsedEnds[line] ?? 0);
  };
  return (path, wantsKey) => {
    const { start, end } = yaml.spanOf(path, wantsKey);
    return { start: offsetInFile(start), end: offsetInFile(end) };
  };
}

function scanNodes(text: string): YamlNode {
  /** A collection that is being read. A mapping has a `key` between a key and its value. */
  interface Frame {
    readonly children: Map<string | number, YamlNode>;
    readonly isMapping: boolean;
    key?: YamlNode | undefined;
  }
  const document: Frame = { children: new Map(), isMapping: false };
  const open = [document];
  let last: Span = { start: 0, end: 0 };
  const add = (value: Omit<YamlNode, "key">): void => {
    const parent = open.at(-1) ?? document;
    const { key } = parent;
    last = value;
    parent.key = parent.isMapping && !key ? { ...value, key } : undefined;
    if (!parent.key)
      parent.children.set(key?.scalar ? getScalarValue(text, key.scalar) : parent.children.size, {
        ...value,
        key,
      });
  };
  for (const event of parseEvents(text, {})) {
    if (event.type === EVENT_ID.POP) open.pop();
    else if (event.type === EVENT_ID.SCALAR) add({ ...scalarSpan(event, text, last.end), scalar: event });
    else if (event.type === EVENT_ID.ALIAS) add({ start: event.anchorStart - 1, end: event.anchorEnd });
    else if (event.type !== EVENT_ID.DOCUMENT) {
      const children = new Map<string | number, YamlNode>();
      add({ start: event.start, end: event.start + 1, children });
      open.push({ children, isMapping: event.type === EVENT_ID.MAPPING });
    }
  }
  return document.children.get(0) ?? { start: 0, end: 0, key: undefined };
}

function isBlock({ style }: ScalarEvent): boolean {
  return style === SCALAR_STYLE.LITERAL_BLOCK || style === SCALAR_STYLE.FOLDED_BLOCK;
}

/** With its quotes, or its block header. `after` is where the node before it ends. */
function scalarSpan(scalar: ScalarEvent, text: string, after: number): Span {
  const { style, valueStart, valueEnd } = scalar;
  if (valueStart < 0) return { start: after + 1, end: after + 1 };
  if (style === SCALAR_STYLE.PLAIN) return { start: valueStart, end: valueEnd };
  if (!isBlock(scalar)) return { start: valueStart - 1, end: valueEnd + 1 };
  const header = /[|>][-+\d]*(?:[ \t]+#.*)?\s*$/.exec(text.slice(after, valueStart));
  return { start: header ? after + header.index : valueStart, end: valueEnd };
}

/** Patterns for the text of one character of the value. */
const CHARACTER_SPELLINGS: Readonly<Record<number, RegExp>> = {
  [SCALAR_STYLE.DOUBLE_QUOTED]: /\\(?:x.{2}|u.{4}|U.{8}|\r?\n\s*|.)|[^]/g,
  [SCALAR_STYLE.SINGLE_QUOTED]: /''|[^]/g,
};

/** A segment for each character of the value. Indentation and folding add only white space, which is passed over. */
function characterSegments(scalar: ScalarEvent, text: string): Segment[] {
  const { style, valueStart, valueEnd } = scalar;
  const written = [...text.slice(valueStart, valueEnd).matchAll(CHARACTER_SPELLINGS[style] ?? /[^]/g)].filter(
    ([spelling]) => !/^\\\r?\n/.test(spelling),
  );
  let next = 0;
  return getScalarValue(text, scalar)
    .split("")
    .map((character, offset) => {
      if (/\S/.test(character)) while (written[next]?.[0].trim() === "") next++;
      const spelling = written[next++];
      const start = spelling ? valueStart + spelling.index : valueEnd;
      return { start: offset, end: offset + 1, origin: { start, end: start + (spelling?.[0].length ?? 0) } };
    });
}
