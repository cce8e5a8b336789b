// Does my own potential fit the CMB, and how much does that depend on reheating?
//   deno run examples/own_potential.ts
import { computeSpectrum, type Model } from "../mod.ts";

const model: Model = {
  type: "inflation_V_end",
  planck_units: "reduced",
  potential_formula: "log(1 + (phi/mu)^2)^2/(1 + log(1 + (phi/mu)^2)^2)",
  parameters: { mu: 1 },
  phi_start: 6, // Anywhere on the slope: the solver climbs as high as it needs.
  normalize_A_s: 2.1e-9, // The height of the potential follows from the observed amplitude.
};

for (const T_reh of [1, 1e6, 1e14]) {
  const { derived: { n_s, r, N_star, potential_scale } } = await computeSpectrum({
    ...model,
    T_reh,
    w_reh: 0,
  });
  console.log(
    `T_reh = ${T_reh.toExponential()} GeV: N_star = ${N_star!.toFixed(1)}, n_s = ` +
      `${n_s.toFixed(4)}, ` +
      `r = ${r.toFixed(4)}, V0 = ${potential_scale!.toExponential(2)}`,
  );
}
