/** A pattern that matches exactly this text. It is valid under any flags, and to RE2 and PostgreSQL too. */
export function escapeRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}
