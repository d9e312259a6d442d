// A file of its own keeps this out of the published types, whose users have none for moo.
import "moo";

declare module "moo" {
  interface Lexer {
    /** The offset at which the next token starts. */
    index: number;
  }
}
