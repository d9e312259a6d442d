import { expect } from "chai";
import { escapeRegExp } from "../../src/base/regexp.ts";

describe("escapeRegExp", () => {
  const ascii = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

  for (const flags of ["", "u"])
    it(`makes each character match only itself, with the flags "${flags}"`, () => {
      for (const character of ascii) {
        const pattern = new RegExp(`^a${escapeRegExp(character)}$`, flags);
        expect(["", ...ascii].filter((other) => pattern.test(`a${other}`))).to.eql([character]);
      }
    });
});
