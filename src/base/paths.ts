// Paths with forward slashes, on every platform. An absolute path starts with `/` or with a drive such as `C:/`.

const ROOT = /^(?:[A-Za-z]:)?\//;

/** A part that is `.`, `..` or empty. */
export const NOT_NORMAL = /(?:^|\/)\.{0,2}$|(?:^|\/)\.\.?\/|\/\//;

export function isAbsolute(path: string): boolean {
  return ROOT.test(path);
}

/** Both paths are normal already. */
export function joinPath(folder: string, within: string): string {
  return folder.endsWith("/") ? folder + within : `${folder}/${within}`;
}

/** Makes the path absolute from an absolute folder, without `.`, `..` or doubled slashes. */
export function resolvePath(folder: string, path: string): string {
  const whole = isAbsolute(path) ? path : joinPath(folder, path);
  if (!NOT_NORMAL.test(whole)) return whole;
  const root = ROOT.exec(whole)?.[0] ?? "";
  const parts: string[] = [];
  for (const part of whole.slice(root.length).split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return root + parts.join("/");
}

/** Both paths are absolute and normal. */
export function relativePath(folder: string, path: string): string {
  if (path.startsWith(folder) && path[folder.length] === "/") return path.slice(folder.length + 1);
  if (ROOT.exec(folder)?.[0] !== ROOT.exec(path)?.[0]) return path;
  const [from, to] = [folder.split("/").filter(Boolean), path.split("/").filter(Boolean)];
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).fill(".."), ...to.slice(shared)].join("/");
}

/** Whether the path is the folder or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(joinPath(folder, ""));
}

/** The folder that holds an absolute path. A root is its own parent. */
export function parentOf(path: string): string {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  return folder === ROOT.exec(path)?.[0] ? folder : folder.slice(0, -1);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** With its dot. The dot of a hidden file starts none. */
export function extensionOf(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") + 1 ? path.slice(dot) : "";
}

/** The base name without its extension. */
export function stemOf(path: string): string {
  return baseName(path.slice(0, path.length - extensionOf(path).length));
}
