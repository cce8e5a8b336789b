/** Tilts and runnings at the pivot, from a stencil of their own, whatever grid was asked for. */
import { centralNodes, taylorCoefficient, taylorWeights } from "../numerics/lagrange.ts";
import type { Derived, Samples } from "./result.ts";

const NODES = centralNodes(4);
const WEIGHTS = taylorWeights(NODES, 0, 4), COARSE_WEIGHTS = taylorWeights(centralNodes(3), 0, 4);

/** The widest spacing in ln k, and how far the stencil then reaches on each side. */
export const WIDEST_SPACING = 0.25, STENCIL_REACH: number = 4 * WIDEST_SPACING;
/** Nine points and seven must agree on each derivative to this, absolutely plus relatively. */
const ABSOLUTE = 1e-7, RELATIVE = 1e-5;
const MAX_HALVINGS = 10;

export type Powers = Pick<Samples, "scalar" | "tensor">;

/** The stencil is halved until it has converged; if noise prevents that, the best one is kept. */
export function derivedAt(
  kPivot: number,
  spacing: number,
  powersAt: (k: Float64Array) => Powers,
): Derived {
  let best: Derived | undefined, least = Infinity;
  for (let halving = 0; halving <= MAX_HALVINGS && least > 1; halving++, spacing /= 2) {
    const k = new Float64Array(NODES.map((node) => kPivot * Math.exp(node * spacing)));
    const { scalar, tensor } = powersAt(k);
    const s = derivatives(scalar, spacing, 3), t = tensor && derivatives(tensor, spacing, 2);
    const doubt = Math.max(s.doubt, t?.doubt ?? 0);
    if (best && !(doubt < least)) continue;
    least = doubt;
    best = {
      k_pivot: kPivot,
      A_s: scalar[4],
      n_s: 1 + s.values[0],
      alpha_s: s.values[1],
      beta_s: s.values[2],
      r: tensor ? tensor[4] / scalar[4] : 0,
      n_t: t?.values[0] ?? 0,
      alpha_t: t?.values[1] ?? 0,
    };
  }
  return best!;
}

function derivatives(
  power: Float64Array,
  spacing: number,
  orders: number,
): { values: number[]; doubt: number } {
  const logs = NODES.map((_, j) => Math.log(power[j] / power[4])), inner = logs.slice(1, -1);
  const values: number[] = [];
  let doubt = 0;
  for (let order = 1, factor = 1; order <= orders; order++) {
    factor *= order / spacing;
    const value = factor * taylorCoefficient(WEIGHTS, order, logs);
    const gap = Math.abs(value - factor * taylorCoefficient(COARSE_WEIGHTS, order, inner));
    doubt = Math.max(doubt, gap / (ABSOLUTE + RELATIVE * Math.abs(value)));
    values.push(value);
  }
  return { values, doubt };
}
