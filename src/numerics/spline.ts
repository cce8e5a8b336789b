import { taylorCoefficient, taylorWeights } from "./lagrange.ts";
import { firstIndex } from "./search.ts";

/** Nodes that fix the slope at an end. Five make the end as accurate as the middle. */
const END_NODES = 5;

/** A cubic spline through at least one node, with end slopes estimated from the nearest nodes. */
export class Spline {
  readonly #x: readonly number[];
  readonly #y: readonly number[];
  readonly #slopes: number[];

  constructor(x: readonly number[], y: readonly number[]) {
    this.#x = x;
    this.#y = y;
    this.#slopes = slopesAtNodes(x, y);
  }

  /** The value at any point; beyond the nodes, the end piece continues. */
  at(point: number): number {
    const x = this.#x;
    if (x.length === 1) return this.#y[0];
    return this.within(firstIndex(x.length - 2, (i) => x[i + 1] > point), point);
  }

  /** The value at a point known to lie between node i and the next. */
  within(i: number, point: number): number {
    const x = this.#x, y = this.#y;
    const width = x[i + 1] - x[i], t = (point - x[i]) / width, rise = y[i + 1] - y[i];
    const left = this.#slopes[i] * width - rise, right = rise - this.#slopes[i + 1] * width;
    return y[i] + t * (rise + (1 - t) * (left + t * (right - left)));
  }
}

function slopesAtNodes(x: readonly number[], y: readonly number[]): number[] {
  const last = x.length - 1;
  const endSlope = (from: number, to: number | undefined, at: number): number =>
    taylorCoefficient(taylorWeights(x.slice(from, to), x[at], 2), 1, y.slice(from, to));
  const slopes = [endSlope(0, END_NODES, 0)], upper = [0.0];
  for (let i = 1; i < last; i++) {
    const before = x[i] - x[i - 1], after = x[i + 1] - x[i];
    const right = 3 * (after * (y[i] - y[i - 1]) / before + before * (y[i + 1] - y[i]) / after);
    const inverse = 1 / (2 * (before + after) - after * upper[i - 1]);
    upper.push(before * inverse);
    slopes.push((right - after * slopes[i - 1]) * inverse);
  }
  slopes[last] = endSlope(-END_NODES, undefined, last);
  for (let i = last - 1; i > 0; i--) slopes[i] -= upper[i] * slopes[i + 1];
  return slopes;
}
