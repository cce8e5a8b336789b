/**
 * Weights that turn values at `nodes` into Taylor coefficients about `centre` of the polynomial
 * through them. Entry `order * nodes.length + j` multiplies value j, for orders below `orders`.
 */
export function taylorWeights(
  nodes: ArrayLike<number>,
  centre: number,
  orders: number,
): number[] {
  const count = nodes.length;
  const weights: number[] = new Array(orders * count).fill(0.0);
  for (let j = 0; j < count; j++) {
    weights[j] = 1;
    for (let m = 0; m < count; m++) {
      if (m === j) continue;
      const shift = centre - nodes[m], inverse = 1 / (nodes[j] - nodes[m]);
      for (let at = (orders - 1) * count + j; at > j; at -= count) {
        weights[at] = (weights[at] * shift + weights[at - count]) * inverse;
      }
      weights[j] *= shift * inverse;
    }
  }
  return weights;
}

/**
 * One Taylor coefficient, from weights made by {@link taylorWeights}. The middle value is taken off
 * first, so that a large constant adds no rounding to the derivatives.
 */
export function taylorCoefficient(
  weights: readonly number[],
  order: number,
  values: ArrayLike<number>,
): number {
  const count = values.length, middle = values[count >> 1];
  let sum = 0;
  for (let j = 0; j < count; j++) sum += weights[order * count + j] * (values[j] - middle);
  return order === 0 ? middle + sum : sum;
}

/** The integers from −reach to reach: the nodes of a central stencil. */
export function centralNodes(reach: number): number[] {
  return Array.from({ length: 2 * reach + 1 }, (_, j) => j - reach);
}
