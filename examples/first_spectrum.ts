// What spectrum does my CLASS .ini file give?
//   deno run --allow-read examples/first_spectrum.ts
import { computeSpectrum, parseIni } from "../mod.ts";

const { model, notes } = parseIni(await Deno.readFile(new URL("quadratic.ini", import.meta.url)));
const spectrum = await computeSpectrum(model, { k: { min: 1e-6, max: 10 } });

for (const note of notes) console.warn(note);
for (const { message } of spectrum.warnings) console.warn(message);
console.log(spectrum.derived);
for (const k of [1e-4, 0.05, 1]) {
  console.log(`k = ${k}/Mpc: P_scalar = ${spectrum.at(k)}, P_tensor = ${spectrum.at(k, "tensor")}`);
}
