import type { InflationVEndModel } from "./types.ts";

/** A named model: a formula, with constants that give about the observed amplitude. */
export interface CatalogueEntry {
  /** What it is, in a line. */
  readonly description: string;
  /**
   * The model. To vary it, copy it: `{ ...model, parameters: { ...model.parameters, m: 5e-6 } }`.
   */
  readonly model: InflationVEndModel;
  /** A range of k, in 1/Mpc, that shows what is special about it. */
  readonly k: { readonly min: number; readonly max: number };
}

type Row = [
  description: string,
  formula: string,
  parameters: Record<string, number>,
  phiStart: number,
  kMax?: number,
];

const ROWS: Record<string, Row> = {
  monomial: ["A power of the field", "V0*abs(phi)^p", { V0: 2.06e-11, p: 2 }, 18],
  starobinsky: ["R + R^2 gravity", "V0*(1 - exp(-sqrt(2/3)*phi))^2", { V0: 1.13e-10 }, 5.5],
  alpha_t: ["Alpha-attractor, T-model", "V0*(tanh(phi/sqrt(6*alpha))^2)^n", {
    V0: 1.24e-10,
    alpha: 1,
    n: 1,
  }, 5],
  alpha_e: [
    "Alpha-attractor, E-model",
    "V0*((1 - exp(-sqrt(2/(3*alpha))*phi))^2)^n",
    { V0: 3.07e-10, alpha: 3, n: 1 },
    5,
  ],
  natural: ["An axion, with its minimum at 0", "V0*(1 - cos(phi/f))", { V0: 1.81e-9, f: 7 }, 5],
  hilltop: ["Rolling off a maximum", "V0*(1 - (phi/mu)^p)", { V0: 4.46e-10, mu: 15, p: 4 }, 5],
  double_well: ["A broken symmetry", "V0*(1 - (phi/mu)^2)^2", { V0: 2.56e-9, mu: 20 }, 5],
  monodromy: [
    "Axion monodromy: a slope with ripples, which fade before the end",
    "mu3*(phi + b*f*cos(phi/f)*exp(-(5/phi)^8))",
    { mu3: 1.98e-10, b: 0.05, f: 0.01 },
    12,
  ],
  step: [
    "A step in a quadratic potential",
    "m^2*phi^2/2*(1 + c*tanh((phi - phi_s)/d))",
    { m: 6.38e-6, c: 0.0015, phi_s: 15.1, d: 0.03 },
    18,
  ],
  bump: [
    "A Gaussian bump (A > 0) or dip (A < 0) on a plateau, which makes a peak",
    "V0*phi^2/(M^2 + phi^2)*(1 + A*exp(-(phi - phi_0)^2/(2*s^2)))",
    { V0: 6.44e-11, M: 0.5, A: 0.00186, phi_0: 2.005, s: 0.01993 },
    3.5,
    1e18,
  ],
  inflection: [
    "A near-inflection point, with ultra-slow roll",
    "V0*(phi/v)^2*(6 - 4*a*phi/v + 3*(phi/v)^2)/(1 + b*(phi/v)^2)^2",
    { V0: 2.18e-10, v: 0.33, a: 1, b: 1.4347 },
    4,
    1e18,
  ],
};

/**
 * Well-known potentials by name, in reduced Planck units with N_star = 55.
 *
 * @example
 * ```ts
 * import { catalogue, computeSpectrum } from "../../mod.ts";
 *
 * const { derived } = await computeSpectrum({ ...catalogue.starobinsky.model, N_star: 50 });
 * console.log(derived.n_s, derived.r);
 * ```
 */
export const catalogue: Readonly<Record<string, CatalogueEntry>> = Object.fromEntries(
  Object.entries(ROWS).map((
    [name, [description, formula, parameters, phiStart, max = 1]],
  ) => [name, {
    description,
    model: Object.freeze({
      type: "inflation_V_end",
      name,
      planck_units: "reduced",
      potential_formula: formula,
      parameters: Object.freeze(parameters),
      phi_start: phiStart,
      N_star: 55,
    }),
    k: { min: 7e-6, max },
  }]),
);
