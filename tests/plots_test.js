import assert from "node:assert/strict";
import { DOMParser } from "npm:linkedom@0.18.15";
import { computeSpectrum, plotBackground, plotSpectrum } from "../mod.ts";
import { thinCurve } from "../src/plots/chart.ts";
import { cliOutput, fixture, inFolder } from "./support/helpers.js";

const parse = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml");
const textsOf = (svg) => [...parse(svg).querySelectorAll("text")].map((node) => node.textContent);

Deno.test("a million modes make a small plot, with units and a legend", async () => {
  const { model, k } = fixture("resonant");
  const svg = await plotSpectrum(await computeSpectrum(model, { k: { ...k, count: 1e6 } }));
  assert.ok(svg.length < 100_000, String(svg.length));
  assert.match(textsOf(svg).join("|"), /k \[1\/Mpc\].*scalar.*tensor/);
});

Deno.test("thinning keeps a peak and a dip that are one point wide", () => {
  const x = Float64Array.from({ length: 1e6 }, (_, i) => i + 1);
  const y = x.map((i) => i === 777_777 ? 9 : i === 777_779 ? 0.1 : 1);
  assert.deepEqual(thinCurve({ x, y }, true).filter((point) => point[1] !== 1), [[777_777, 9], [
    777_779,
    0.1,
  ]]);
});

Deno.test("markup in a name stays text", async () => {
  const name = '</text><script>alert("&")</script>';
  const spectrum = await computeSpectrum({ ...fixture("quadratic").model, name });
  const { "image/svg+xml": displayed } = await spectrum[Symbol.for("Jupyter.display")]();
  for (const svg of [displayed, await plotBackground(spectrum.background, spectrum.model)]) {
    assert.doesNotMatch(svg, /<script|NaN/);
    assert.ok(textsOf(svg).includes(name));
  }
});

Deno.test("a scan's plot has a point for each model", async () => {
  await inFolder({}, async (cwd) => {
    await cliOutput(["scan", "alpha_t", "--vary", "alpha=0.1:10:7:log", "--plot", "a.svg"], {
      cwd,
    });
    assert.equal(
      parse(await Deno.readTextFile(`${cwd}/a.svg`)).querySelectorAll("circle").length,
      7,
    );
  });
});
