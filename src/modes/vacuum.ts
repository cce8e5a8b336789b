/**
 * The Bunch–Davies vacuum, as an adiabatic series. Y = (dR/ds)/R obeys Y′ + Y² + 2gY + k² = 0 with
 * g = z′/z and ′ = d/ds, so that Y = ik + Σ yₙ (ik)⁻ⁿ with
 *
 *     y₀ = −g        y₁ = (g′ + g²)/2        yₙ₊₁ = −(yₙ′ + Σ yⱼ yₙ₋ⱼ)/2,  0 < j < n.
 *
 * Each yₙ is carried as a Taylor series in N, made from samples of the background.
 */
import type { Path } from "../background/path.ts";
import { centralNodes, taylorWeights } from "../numerics/lagrange.ts";

/** The series has this many terms, and takes one more sample than that. */
export const ORDER = 12;
const SAMPLES = ORDER + 1, MIDDLE = ORDER / 2;

/**
 * The spacing of samples: four to the period at which the background would excite a mode at k/aH =
 * x.
 */
export function spacingAt(x: number): number {
  return Math.PI / (4 * x);
}

export interface Vacuum {
  /** yₙ/kTopⁿ⁺¹ at index 2n + lane. */
  readonly terms: readonly number[];
  /** The relative error in P from cutting the series, at the bottom of the octave. */
  readonly error: number;
}

const WEIGHTS = Float64Array.from(taylorWeights(centralNodes(MIDDLE), 0, SAMPLES));
const lnP = new Float64Array(SAMPLES), lnH = new Float64Array(SAMPLES);
const lnZ = new Float64Array(SAMPLES), lnaH = new Float64Array(SAMPLES);
const rate = new Float64Array(SAMPLES);
/** Row n is the Taylor series of yₙ, with the two lanes side by side. */
const ROW = 2 * SAMPLES, y = new Float64Array(ROW * ORDER);

export function vacuumAt(path: Path, N: number, lnKTop: number): Vacuum {
  const xTop = Math.exp(lnKTop - path.lnaH(N)), p = path.p, middleLnH = path.lnH;
  const spacing = Math.min(spacingAt(xTop / 2), (N - path.start) / MIDDLE, (path.end - N) / MIDDLE);
  for (let j = 0; j < SAMPLES; j++) {
    path.sample(N + (j - MIDDLE) * spacing);
    lnP[j] = Math.log(path.p / p);
    lnH[j] = path.lnH - middleLnH;
  }
  // From here on the variable is (N − middle)/spacing, and d/d(kTop·s) = rate · d/d(variable).
  rate[0] = -1 / (xTop * spacing);
  for (let m = 1; m < SAMPLES; m++) {
    let scalar = m === 1 ? spacing : 0, hubble = scalar, sum = 0;
    for (let j = 0; j < SAMPLES; j++) {
      scalar += WEIGHTS[m * SAMPLES + j] * lnP[j];
      hubble += WEIGHTS[m * SAMPLES + j] * lnH[j];
    }
    lnZ[m] = scalar;
    lnaH[m] = hubble;
    for (let j = 1; j <= m; j++) sum += j * lnaH[j] * rate[m - j];
    rate[m] = sum / m;
  }
  for (let m = 0; m < ORDER; m++) {
    let sum = 0;
    for (let j = 0; j <= m; j++) sum += (j + 1) * lnZ[j + 1] * rate[m - j];
    y[2 * m] = -sum;
    y[2 * m + 1] = -spacing * rate[m];
  }
  for (let n = 0; n < ORDER - 1; n++) nextTerm(n);

  const terms: number[] = [];
  for (let n = 0; n < ORDER; n++) terms.push(y[n * ROW], y[n * ROW + 1]);
  const size = (n: number): number =>
    2 ** (n + 1) * Math.max(Math.abs(terms[2 * n]), Math.abs(terms[2 * n + 1]));
  return { terms, error: 2 * (size(ORDER - 1) + size(ORDER - 2) / 2) };
}

/** Fills row n + 1, which needs one Taylor order fewer than row n. */
function nextTerm(n: number): void {
  const row = n * ROW;
  for (let m = 0; m < ORDER - 1 - n; m++) {
    let scalar = 0, tensor = 0;
    for (let j = 0; j <= m; j++) {
      const factor = (j + 1) * rate[m - j];
      scalar += factor * y[row + 2 * j + 2];
      tensor += factor * y[row + 2 * j + 3];
    }
    // Each product stands twice in the sum, but for a square; and y₁ takes g² with the other sign.
    for (let i = n === 0 ? 0 : 1; 2 * i <= n; i++) {
      const weight = n === 0 ? -1 : 2 * i === n ? 1 : 2;
      for (let a = i * ROW, b = (n - i) * ROW + 2 * m, j = 0; j <= m; j++, a += 2, b -= 2) {
        scalar += weight * y[a] * y[b];
        tensor += weight * y[a + 1] * y[b + 1];
      }
    }
    y[row + ROW + 2 * m] = -scalar / 2;
    y[row + ROW + 2 * m + 1] = -tensor / 2;
  }
}

/** Terms of each of the two polynomials that {@link writeVacuumRow} makes. */
export const VACUUM_TERMS = ORDER / 2 + 1;

/** Writes −Re Y/kTop and Im Y/k, as polynomials in 1/u, in the layout of a table's row. */
export function writeVacuumRow({ terms }: Vacuum, table: Float64Array, at: number): void {
  for (let m = VACUUM_TERMS - 1; m >= 0; m--, at += 4) {
    const sign = m % 2 === 0 ? 1 : -1;
    for (let lane = 0; lane < 2; lane++) {
      table[at + lane] = 2 * m < ORDER ? -sign * terms[4 * m + lane] : 0;
      table[at + 2 + lane] = m === 0 ? 1 : sign * terms[4 * m - 2 + lane];
    }
  }
}

/** −Re Y/kTop (part 0) or Im Y/k (part 1), from a row that starts at `at`. */
export function readVacuumRow(
  table: Float64Array,
  at: number,
  part: number,
  lane: number,
  u: number,
): number {
  let sum = 0;
  for (let m = 0; m < VACUUM_TERMS; m++) sum = sum / u + table[at + 4 * m + 2 * part + lane];
  return sum;
}
