/** Looks over a finished table for what its reader must be told. */
import { brief } from "../errors.ts";
import { type Grid, valueAt } from "../numerics/grid.ts";
import { errorsOf, type Samples, type SpectrumWarning } from "./result.ts";

/** Above this power, perturbations are not small. */
export const NONLINEAR = 0.1;

/** The stretch of a grid on which something holds, and the worst value found there. */
export class Stretch {
  count = 0;
  worst = 0;
  #min = Infinity;
  #max = 0;

  add(k: number, value: number): void {
    this.count++;
    this.worst = Math.max(this.worst, value);
    this.#min = Math.min(this.#min, k);
    this.#max = Math.max(this.#max, k);
  }

  /** No warning if nothing was added. `text` gets the place, as words. */
  warnings(code: SpectrumWarning["code"], text: (where: string) => string): SpectrumWarning[] {
    if (this.count === 0) return [];
    const [first, last] = [brief(this.#min), brief(this.#max)];
    const where = first === last ? `at k = ${first}/Mpc` : `between k = ${first} and ${last}/Mpc`;
    return [{ code, message: text(where), kMin: this.#min, kMax: this.#max }];
  }
}

function above(grid: Grid, values: Float64Array, limit: number, stretch = new Stretch()): Stretch {
  for (let i = 0; i < values.length; i++) {
    if (values[i] > limit) stretch.add(valueAt(grid, i), values[i]);
  }
  return stretch;
}

export function nonlinearWarnings({ grid, scalar, tensor }: Samples): SpectrumWarning[] {
  const stretch = above(grid, scalar, NONLINEAR);
  if (tensor) above(grid, tensor, NONLINEAR, stretch);
  return stretch.warnings(
    "nonlinear",
    (where) =>
      `P passes ${NONLINEAR} ${where}, reaching ` +
      `${brief(stretch.worst)}. Linear theory fails there.`,
  );
}

export function toleranceWarnings(samples: Samples, tolerance: number): SpectrumWarning[] {
  const stretch = above(samples.grid, errorsOf(samples), tolerance);
  const thawed =
    (samples.grid.max / ("kThawed" in samples.error ? samples.error.kThawed : Infinity)) ** 2;
  const cause = thawed > tolerance
    ? " The last modes have not quite frozen when inflation stops."
    : "";
  return stretch.warnings(
    "tolerance-not-met",
    (where) =>
      `${stretch.count} of ${samples.grid.count} modes ${where} may miss the tolerance of ` +
      `${brief(tolerance)}: their estimated error reaches ${brief(stretch.worst)}.${cause}`,
  );
}
