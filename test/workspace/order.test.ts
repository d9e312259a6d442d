import { expect } from "chai";
import { MemoryFileSystem } from "../../src/workspace/memory-file-system.ts";
import { upstreamFirst } from "../../src/workspace/order.ts";
import { Workspaces } from "../../src/workspace/workspaces.ts";

function order(models) {
  const texts = Object.entries(models).map(([name, sql]) => [`/models/${name}.sql`, sql]);
  const files = new MemoryFileSystem(Object.fromEntries([["/dbt_project.yml", "name: shop"], ...texts]));
  const { files: paths, unread } = upstreamFirst(
    texts.map(([path]) => path),
    new Workspaces({ files }, {}),
  );
  return { names: paths.map((path) => path.slice("/models/".length, -".sql".length)), unread };
}

describe("the order of work", () => {
  it("puts a model after those that it reads, and keeps the order otherwise", () => {
    const models = {
      a: "{{ ref('d') }} {{ ref(\"shop\", 'c') }}",
      b: "",
      c: "{{ ref('d') }}",
      d: "{{ ref('gone') }}",
    };
    expect(order(models)).to.eql({ names: ["d", "c", "a", "b"], unread: 2 });
  });

  it("has each model of a cycle once", () => {
    expect(order({ a: "{{ ref('b') }}", b: "{{ ref('a') }} {{ ref('b') }}" }).names).to.eql(["b", "a"]);
  });

  it("follows a chain that is longer than the call stack", () => {
    const chain = Array.from({ length: 20_000 }, (_, index) => [`m${index}`, `{{ ref('m${index + 1}') }}`]);
    expect(order(Object.fromEntries(chain)).names).to.eql(chain.map(([name]) => name).reverse());
  });
});
