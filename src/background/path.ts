import { DEGREE, sumSeries } from "../numerics/chebyshev.ts";
import { findRoot, firstIndex } from "../numerics/search.ts";
import { epsilon } from "./dynamics.ts";
import type { Panel } from "./stepper.ts";

/**
 * The solved background as a function of N. N is 0 where the last panel ends, and a = e^N, so that
 * a long stretch of early inflation costs the observable part no digits.
 */
export class Path {
  readonly panels: readonly Panel[];
  /** N at the start of each panel, then 0. */
  readonly edges: readonly number[];
  /** N at which the path starts and stops. */
  readonly start: number;
  readonly end: number;
  /** The results of the latest {@link sample}. */
  p = NaN;
  lnH = NaN;
  /** The greatest ln aH so far, at the end of each panel. It differs from ln aH only in a pause. */
  readonly #record: number[] = [];
  #cursor = 0;

  constructor(panels: readonly Panel[], last: number) {
    const count = panels.length, edges: number[] = new Array(count + 1).fill(0.5);
    edges[count] = 0;
    // Compensated, because a resonant model adds thousands of short panels.
    for (let i = count - 1, lost = 0; i >= 0; i--) {
      const step = lost - panels[i].length;
      edges[i] = edges[i + 1] + step;
      lost = step - (edges[i] - edges[i + 1]);
    }
    this.panels = panels;
    this.edges = edges;
    this.start = edges[0];
    this.end = panels[count - 1].length * (last - 1) / 2;
    for (let i = 0, record = -Infinity; i < count; i++) {
      const lnaH = i < count - 1 ? edges[i + 1] + panels[i].to.lnH : this.lnaH(this.end);
      this.#record.push(record = Math.max(record, lnaH));
    }
  }

  /** The index of the panel that holds N. */
  indexAt(N: number): number {
    const edges = this.edges, i = this.#cursor;
    if (N >= edges[i] && N <= edges[i + 1]) return i;
    return this.#cursor = firstIndex(this.panels.length - 1, (j) => edges[j + 1] > N);
  }

  /** Sets `p` and `lnH`. The two sums share one loop, because this is the tables' hottest path. */
  sample(N: number): void {
    const i = this.indexAt(N), { p, lnH, length } = this.panels[i];
    const x = 2 * (N - this.edges[i]) / length - 1, twice = 2 * x;
    let p1 = 0, p2 = 0, h1 = 0, h2 = 0;
    for (let n = DEGREE; n > 0; n -= 2) {
      p2 = p[n] - p2 + twice * p1;
      h2 = lnH[n] - h2 + twice * h1;
      p1 = p[n - 1] - p1 + twice * p2;
      h1 = lnH[n - 1] - h1 + twice * h2;
    }
    this.p = p[0] + (x * p1 - p2);
    this.lnH = lnH[0] + (x * h1 - h2);
  }

  phi(N: number): number {
    const i = this.indexAt(N), { phi, length } = this.panels[i];
    return sumSeries(phi, 2 * (N - this.edges[i]) / length - 1);
  }

  /** ln aH; it samples the path too. */
  lnaH(N: number): number {
    this.sample(N);
    return N + this.lnH;
  }

  /** The first N at which ln aH reaches a value; the start or the end, if that is out of range. */
  whenLnaH(target: number): number {
    const i = firstIndex(this.panels.length - 1, (j) => this.#record[j] >= target);
    const from = this.edges[i], to = Math.min(this.edges[i + 1], this.end);
    // Newton's method needs three or four samples, unless ε is near 1.
    let N = from + target - (from + this.panels[i].from.lnH);
    for (let pass = 0; pass < 6 && N >= from && N <= to; pass++) {
      const step = (target - this.lnaH(N)) / (1 - epsilon(this.p));
      N += step;
      if (Math.abs(step) < 1e-9 && epsilon(this.p) < 0.9) return N;
    }
    return findRoot((N) => this.lnaH(N) - target, from, to);
  }

  /** The N at which the field passes a value; the start or the end, if it never does. */
  whenPhi(target: number): number {
    const { panels, edges } = this, direction = panels[0].from.p;
    const i = firstIndex(panels.length - 1, (j) => (panels[j].to.phi - target) * direction >= 0);
    return findRoot((N) => this.phi(N) - target, edges[i], Math.min(edges[i + 1], this.end));
  }
}
