// How high must a bump be to make primordial black holes, and of what mass?
//   deno run --allow-write examples/black_holes.ts
import {
  catalogue,
  computeSpectrum,
  plotSpectrum,
  PrimordialError,
  type Spectrum,
} from "../mod.ts";

const WANTED = 0.01, { model } = catalogue.bump;
const peakOf = ({ scalar }: Spectrum): number => scalar.reduce((a, b) => Math.max(a, b));
const withBump = (A: number): Promise<Spectrum> =>
  computeSpectrum(
    { ...model, parameters: { ...model.parameters, A }, N_star: 60, normalize_A_s: 2.1e-9 },
    { k: { min: 1e-4, max: 1e20 } },
  );

// Bisect. Too high a bump traps the field, which is an unphysical model and not a wrong call.
let [low, high] = [0.0018, 0.0019];
while (high - low > 1e-10) {
  const A = (low + high) / 2;
  const peak = await withBump(A).then(peakOf, (error) => {
    if (error instanceof PrimordialError && error.unphysical) return Infinity;
    throw error;
  });
  [low, high] = peak < WANTED ? [A, high] : [low, A];
}

const spectrum = await withBump(low), k = spectrum.k[spectrum.scalar.indexOf(peakOf(spectrum))];
console.log(
  `A = ${low.toPrecision(7)} gives P = ${peakOf(spectrum).toPrecision(3)} at k = ` +
    `${k.toExponential(1)}/Mpc.`,
);
// The horizon holds about 17 solar masses when k = 1e6/Mpc enters it, and that goes as 1/k².
console.log(
  `The horizon mass there is about ${(17 * (1e6 / k) ** 2).toExponential(0)} solar masses.`,
);
await Deno.writeTextFile("black_holes.svg", await plotSpectrum(spectrum));
