// How do I get C_l for a potential that CLASS cannot integrate?
//   deno run --allow-write examples/feed_class.ts && class step.ini
import { catalogue, computeSpectrum, formatSpectrum } from "../mod.ts";

const spectrum = await computeSpectrum(catalogue.step.model, { k: { min: 1e-6, max: 10 } });
await Deno.writeTextFile("step_Pk.dat", await formatSpectrum(spectrum, "external"));
await Deno.writeTextFile(
  "step.ini",
  `output = tCl,pCl
modes = s,t
Pk_ini_type = external_Pk
command = cat step_Pk.dat
`,
);
console.log(
  `Wrote step.ini and step_Pk.dat, with ${spectrum.k.length} rows that resolve the step's ringing.`,
);
