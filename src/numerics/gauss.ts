/** The eight-point Gauss–Legendre rule on [−1, 1], and collocation on its nodes. */

export const GAUSS_POINTS = 8;

/** P_0(x) to P_8(x). */
function legendre(x: number): number[] {
  const values = [1, x];
  for (let n = 1; n < GAUSS_POINTS; n++) {
    values.push(((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1));
  }
  return values;
}

function slopeOfLast(x: number): number {
  const values = legendre(x);
  return GAUSS_POINTS * (x * values[GAUSS_POINTS] - values[GAUSS_POINTS - 1]) / (x * x - 1);
}

export const GAUSS_NODES: readonly number[] = Array.from({ length: GAUSS_POINTS }, (_, j) => {
  let x = -Math.cos(Math.PI * (j + 0.75) / (GAUSS_POINTS + 0.5));
  for (let pass = 0; pass < 5; pass++) x -= legendre(x)[GAUSS_POINTS] / slopeOfLast(x);
  return x;
});

export const GAUSS_WEIGHTS: readonly number[] = GAUSS_NODES.map((x) =>
  2 / ((1 - x * x) * slopeOfLast(x) ** 2)
);

const AT_NODES = GAUSS_NODES.map(legendre);

/** Row i gives the integral from −1 to node i of the polynomial through values at the nodes. */
export const GAUSS_INTEGRAL: readonly (readonly number[])[] = AT_NODES.map((upper, i) =>
  AT_NODES.map((source, j) => {
    let sum = GAUSS_NODES[i] + 1;
    for (let n = 1; n < GAUSS_POINTS; n++) sum += source[n] * (upper[n + 1] - upper[n - 1]);
    return GAUSS_WEIGHTS[j] * sum / 2;
  })
);

/** The last two Legendre coefficients of positive values at the nodes, relative to their mean. */
export function roughness(values: Float64Array): number {
  let mean = 0, sixth = 0, seventh = 0;
  for (let j = 0; j < GAUSS_POINTS; j++) {
    const weighted = GAUSS_WEIGHTS[j] * values[j];
    mean += weighted;
    sixth += weighted * AT_NODES[j][6];
    seventh += weighted * AT_NODES[j][7];
  }
  return (13 * Math.abs(sixth) + 15 * Math.abs(seventh)) / mean;
}
