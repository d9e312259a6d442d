export const list = (size: number, item: (index: number) => string, separator = ", "): string =>
  Array.from({ length: size }, (_, index) => item(index)).join(separator);

export const nest = (size: number, before: string, core: string, after: string): string =>
  before.repeat(size) + core + after.repeat(size);
