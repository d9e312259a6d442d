/**
 * Lays out the text of each branch. A branch is printed within a masking of the whole template that takes it and parses. In a
 * masking, the other branches and the tags that give no text are comments, and each hole has the role that suits the parser.
 */

import { getOrCompute, memoize } from "../../../base/collections.ts";
import { applyEdits, sortSpans, type TextEdit } from "../../../base/edits.ts";
import { firstFrom, type Span, textOf, within } from "../../../base/span.ts";
import { branchTaken } from "../../../templates/mask/branches.ts";
import type { Tag } from "../../../templates/mask/tags.ts";
import { fileDoc } from "../document.ts";
import { render } from "../printer.ts";
import type { Style } from "../style.ts";
import { type MaskedParse, parseMasking } from "./masking.ts";
import {
  type Block,
  type Branch,
  chunksOf,
  isBetweenTokens,
  type Outline,
  TemplateLayoutError,
} from "./outline.ts";

/** The branch that each block takes. Past its last, it takes none. */
type Choices = ReadonlyMap<Block, number>;

/** The choice that makes a whole block one hole. */
const AS_HOLE = -1;
/** How many blocks around a syntax error are suspected of causing it. */
const MAX_SUSPECTS = 6;
/** With more blocks, all take their `else` in one masking, rather than each in a masking of its own. */
const MAX_SEPARATE_BLOCKS = 200;
/** A template is parsed many times, but in all no more tokens than this. */
const MAX_PARSED_TOKENS = 2_000_000;

export const UNPARSED = "the SQL here cannot be parsed without running the template";
const TOO_MANY = "the template has too many branches";

export interface KeptPart {
  readonly cause: Span;
  readonly reason: string;
}

export interface BranchOptions {
  readonly style: Style;
  /** The context in which the text parses, with `_` for the text. */
  readonly context: string;
  readonly outlineOf: (text: string) => Outline;
}

export interface BranchLayout {
  /** It has the tags of the outline, but they are not yet indented. */
  readonly text: string;
  /** The branches that no masking could parse, or that the search did not get to. */
  readonly kept: ReadonlyMap<Branch, KeptPart>;
}

export function layOutBranches(outline: Outline, root: Branch, options: BranchOptions): BranchLayout {
  const { source, tags, tokens } = outline;
  const { style } = options;
  const blocks = blocksBelow(root);
  const search = new MaskingSearch(outline, root, blocks, options.context);
  const chunks = chunksOf(source, tags);
  const edits: TextEdit[] = [];
  const kept = new Map<Branch, KeptPart>();
  const printed = new Map<MaskedParse, Map<number, readonly string[]>>();

  const print = (parse: MaskedParse, depth: number): readonly string[] =>
    getOrCompute(
      getOrCompute(printed, parse, () => new Map<number, readonly string[]>()),
      depth,
      () => {
        const narrowed = { ...style, width: Math.max(1, style.width - depth * style.indent) };
        const { file, verbatim, lineStarts } = parse.printable();
        const result = options.outlineOf(
          render(fileDoc(file, { style: narrowed, verbatim, lineStarts }), narrowed),
        );
        const lost = tags.find((tag, index) => result.tags[index]?.role !== tag.role);
        if (lost) throw new TemplateLayoutError(lost, "a new layout would change this tag");
        return chunksOf(result.source, result.tags).map((chunk) => textOf(result.source, chunk));
      },
    );

  const visit = (branch: Branch, wanted: Choices, path: readonly Block[]): void => {
    const { choices, parse } = search.repair(wanted, path);
    if (parse.failure) return void kept.set(branch, { cause: parse.failure, reason: UNPARSED });
    const texts = print(parse, path.length);
    for (const span of chunksOf(source, branch.blocks)) {
      const [start, end] = [Math.max(span.start, branch.start), Math.min(span.end, branch.end)];
      for (let index = firstFrom(chunks, start); index < firstFrom(chunks, end + 1); index++)
        edits.push({ ...(chunks[index] ?? span), text: texts[index] ?? "" });
    }
    const switching = (index: number, isSwitched: (block: Block) => boolean): Choices =>
      new Map([
        ...choices,
        ...blocks.filter((own) => !path.includes(own) && isSwitched(own)).map((own) => [own, index] as const),
      ]);
    const switchingAll = memoize(Infinity, (index: number) =>
      switching(index, (block) => index < block.branches.length),
    );
    for (const block of branch.blocks)
      for (const [index, inner] of block.branches.entries()) {
        if (within(tokens, inner).length === 0) continue;
        const innerPath = [...path, block];
        if (choices.get(block) === index) visit(inner, choices, innerPath);
        else if (search.isExhausted) kept.set(inner, { cause: block.tags[index] ?? inner, reason: TOO_MANY });
        else if (blocks.length > MAX_SEPARATE_BLOCKS) visit(inner, switchingAll(index), innerPath);
        else
          visit(
            inner,
            switching(index, (other) => other === block || isAlike(other, block)),
            innerPath,
          );
      }
  };
  visit(root, new Map(blocks.map((block) => [block, firstChoice(block)])), []);
  const failure = kept.get(root);
  if (failure) throw new TemplateLayoutError(failure.cause, failure.reason);
  return { text: applyEdits(source, edits), kept };
}

function blocksBelow({ blocks }: Branch): Block[] {
  return blocks.flatMap((block) => [block, ...block.branches.flatMap(blocksBelow)]);
}

function isAlike(a: Block, b: Block): boolean {
  return a.tags[0]?.role === "if" && a.tags[0].condition === b.tags[0]?.condition;
}

/** A branch is taken wherever one can be, so that the text around it is laid out with room for it. */
function firstChoice({ tags }: Block): number {
  return tags.length === 2 && !/\bloop\./.test(tags[0]?.condition ?? "") ? 0 : branchTaken(tags, 0);
}

class MaskingSearch {
  private readonly parses = new Map<string, MaskedParse>();
  private readonly byChoices = new WeakMap<Choices, MaskedParse>();
  private parsedTokens = 0;

  constructor(
    private readonly outline: Outline,
    private readonly root: Branch,
    private readonly blocks: readonly Block[],
    private readonly context: string,
  ) {}

  get isExhausted(): boolean {
    return this.parsedTokens > MAX_PARSED_TOKENS;
  }

  /** Changes the choices of blocks near each syntax error, other than the fixed ones, while that takes the parser further. */
  repair(wanted: Choices, fixed: readonly Block[]): { choices: Choices; parse: MaskedParse } {
    let best = { choices: wanted, parse: this.parse(wanted) };
    for (let failure = best.parse.failure; failure; failure = best.parse.failure) {
      const { start } = failure;
      const distance = (block: Block): number => Math.max(block.start - start, start - block.end, 0);
      const suspects = this.blocks
        .filter((block) => !fixed.includes(block))
        .sort((a, b) => distance(a) - distance(b) || b.start - a.start)
        .slice(0, MAX_SUSPECTS);
      const changes = [
        ...suspects.flatMap((block) => block.tags.map((_, choice) => [block, choice] as const)),
        ...suspects.map((block) => [block, AS_HOLE] as const),
      ];
      const from = best;
      for (const change of changes) {
        if (this.isExhausted) break;
        const choices = new Map([...from.choices, change]);
        const parse = this.parse(choices);
        if (parse.progress > best.parse.progress) best = { choices, parse };
        if (!parse.failure) break;
      }
      if (best === from) break;
    }
    return best;
  }

  private parse(choices: Choices): MaskedParse {
    return getOrCompute(this.byChoices, choices, () => this.maskAndParse(choices));
  }

  private maskAndParse(choices: Choices): MaskedParse {
    const { outline } = this;
    const masking = { holes: new Array<Span>(), hidden: new Array<Span>(), separators: new Array<Tag>() };
    const mask = ({ start, end, blocks }: Branch): void => {
      const byOpener = new Map(blocks.map((block) => [block.tags[0], block]));
      let position = start;
      for (const tag of within(outline.tags, { start, end })) {
        if (tag.start < position) continue;
        const block = byOpener.get(tag);
        const isLoose = isBetweenTokens(outline, tag);
        // A block that is not in the tree is kept as it is written.
        position = (isLoose ? outline.blocks.get(tag)?.at(-1)?.end : undefined) ?? tag.end;
        const span = { start: tag.start, end: position };
        const choice = block ? (choices.get(block) ?? 0) : AS_HOLE;
        const taken = block?.branches[choice];
        if (taken) {
          masking.hidden.push({ start: tag.start, end: taken.start }, { start: taken.end, end: position });
          mask(taken);
        } else if (choice === AS_HOLE && within(outline.tokens, span).length > 0) masking.holes.push(span);
        else masking[tag.role === "value" ? "holes" : "hidden"].push(span);
        if (tag.role === "separator" && isLoose) masking.separators.push(tag);
      }
    };
    mask(this.root);
    const sorted = { ...masking, hidden: sortSpans(masking.hidden) };
    return getOrCompute(this.parses, sorted.hidden.map(({ start, end }) => `${start}-${end}`).join(), () => {
      this.parsedTokens += outline.tokens.length;
      return parseMasking(outline, sorted, this.context);
    });
  }
}
