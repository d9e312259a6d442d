import picocolors from "picocolors";
import { lazy } from "../base/collections.ts";

export type Colors = ReturnType<typeof picocolors.createColors>;

/** One of the two output streams. */
export interface Channel {
  readonly write: (text: string) => void;
  readonly colors: Colors;
  /** A person is watching, so a line can be redrawn. */
  readonly isInteractive?: boolean;
}

export interface Terminal {
  /** For results. */
  readonly out: Channel;
  /** For progress, problems and the summary. */
  readonly err: Channel;
  /** The file that worker threads start from. Without it there are none. */
  readonly script?: string;
}

export function processTerminal(): Terminal {
  return { out: channelOf(process.stdout), err: channelOf(process.stderr) };
}

function channelOf(stream: NodeJS.WriteStream): Channel {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isForced = FORCE_COLOR !== undefined && FORCE_COLOR !== "0";
  const hasColor = !NO_COLOR && (isForced || (FORCE_COLOR === undefined && stream.isTTY && TERM !== "dumb"));
  // A reader that stops early, like `head`, is no fault, and must not cut a --write short.
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  return {
    write: (text) => void (text && stream.write(text)),
    isInteractive: stream.isTTY && TERM !== "dumb",
    colors: picocolors.createColors(hasColor === true),
  };
}

/** Users' text must not drive the terminal. Each control character becomes one visible one, and so does the start of a line that CI would take for a command. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]|:(?=:)(?<=\n[ \t]*:)/gu, "\ufffd");
}

/** A pattern with Unicode properties takes a millisecond to make. */
const wide = lazy(
  () =>
    /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\u30fc\u3000-\u303f\uff01-\uff60]/gu,
);

/** In a terminal's cells. */
export function widthOf(text: string): number {
  return [...text.replace(/\p{Mark}/gu, "").replace(wide(), "  ")].length;
}

/** A name or a value must not pass for further lines of the output. */
export function oneLine(text: string): string {
  return printable(text).replace(/[\n\t]/g, "\ufffd");
}
