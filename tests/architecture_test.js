import assert from "node:assert/strict";
import { ROOT } from "./support/helpers.js";

const LAYERS = [
  "numerics",
  "model",
  "background",
  "modes",
  "backends",
  "plots",
  "spectrum",
  "formats",
  "host",
  "api",
  "cli",
];

Deno.test("imports point one way, and only the host layer touches files or processes", () => {
  const folders = [...Deno.readDirSync(`${ROOT}src`)].filter((entry) => entry.isDirectory).map((
    entry,
  ) => entry.name);
  assert.deepEqual(folders.toSorted(), LAYERS.toSorted());
  LAYERS.forEach((layer, depth) => {
    for (const { name } of Deno.readDirSync(`${ROOT}src/${layer}`)) {
      const text = Deno.readTextFileSync(`${ROOT}src/${layer}/${name}`).replace(
        /\/\*\*.*?\*\//gs,
        "",
      );
      for (const [, target] of text.matchAll(/(?:from |import\()"\.\.\/(\w+)\//g)) {
        assert.ok(LAYERS.indexOf(target) < depth, `${layer}/${name} imports ${target}`);
      }
      if (layer !== "host") {
        assert.doesNotMatch(
          text,
          /Deno\.(?!permissions)|node:(fs|child_process|process)|\beval\(|new Function\(/,
          name,
        );
      }
    }
  });
});
