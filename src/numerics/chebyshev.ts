/** Polynomials of one fixed degree on [−1, 1], held as values at Lobatto nodes or as a series. */

export const DEGREE = 16;
export const POINTS = DEGREE + 1;

/** Chebyshev–Lobatto nodes, rising from −1 to 1. */
export const NODES: Float64Array = Float64Array.from(
  { length: POINTS },
  (_, j) => Math.sin(Math.PI * (j / DEGREE - 0.5)),
);

const COSINES = Float64Array.from({ length: 2 * DEGREE }, (_, m) => Math.cos(Math.PI * m / DEGREE));

/** T_n at node j. */
function basis(n: number, j: number): number {
  return COSINES[(n * (DEGREE - j)) % (2 * DEGREE)];
}

function halvedAtEnds(index: number): number {
  return index === 0 || index === DEGREE ? 0.5 : 1;
}

function matrix(entry: (row: number, column: number) => number): Float64Array {
  const entries = new Float64Array(POINTS * POINTS);
  for (let row = 0; row < POINTS; row++) {
    for (let column = 0; column < POINTS; column++) {
      entries[row * POINTS + column] = entry(row, column);
    }
  }
  return entries;
}

const TO_SERIES = matrix((n, j) => 2 / DEGREE * halvedAtEnds(n) * halvedAtEnds(j) * basis(n, j));

/** Row i gives the derivative at node i. */
export const DERIVATIVE: Float64Array = matrix((i, j) => {
  if (i !== j) return (-1) ** (i + j) * halvedAtEnds(j) / halvedAtEnds(i) / (NODES[i] - NODES[j]);
  if (halvedAtEnds(i) < 1) return NODES[i] * (2 * DEGREE ** 2 + 1) / 6;
  return -NODES[i] / (2 * (1 - NODES[i] ** 2));
});

function primitive(n: number, j: number): number {
  if (n < 2) return NODES[j] ** (n + 1) / (n + 1);
  return (basis(n + 1, j) / (n + 1) - basis(n - 1, j) / (n - 1)) / 2;
}

const PRIMITIVES = matrix((i, n) => primitive(n, i) - primitive(n, 0));

/** Row i gives the integral from −1 to node i. */
export const INTEGRAL: Float64Array = matrix((i, j) => {
  let sum = 0;
  for (let n = 0; n < POINTS; n++) sum += PRIMITIVES[i * POINTS + n] * TO_SERIES[n * POINTS + j];
  return sum;
});

/** One row of a matrix above, times values at the nodes. */
export function rowTimes(entries: Float64Array, row: number, values: Float64Array): number {
  const at = row * POINTS;
  let even = entries[at + DEGREE] * values[DEGREE], odd = 0;
  for (let j = 0; j < DEGREE; j += 2) {
    even += entries[at + j] * values[j];
    odd += entries[at + j + 1] * values[j + 1];
  }
  return even + odd;
}

/** The series of `offset` plus the given values. Keeping the offset apart keeps small changes exact. */
export function toSeries(offset: number, values: Float64Array): number[] {
  const series = [offset + rowTimes(TO_SERIES, 0, values)];
  for (let n = 1; n < POINTS; n++) series.push(rowTimes(TO_SERIES, n, values));
  return series;
}

/** The size of the last two terms of the series: what the polynomial fails to resolve. */
export function tailOf(values: Float64Array): number {
  return Math.abs(rowTimes(TO_SERIES, DEGREE - 1, values)) +
    Math.abs(rowTimes(TO_SERIES, DEGREE, values));
}

/** The value of a series at x, by Clenshaw's recurrence. */
export function sumSeries(series: readonly number[], x: number): number {
  const twice = 2 * x;
  let last = 0, before = 0;
  for (let n = DEGREE; n > 0; n--) {
    const next = series[n] - before + twice * last;
    before = last;
    last = next;
  }
  return series[0] - before + x * last;
}
