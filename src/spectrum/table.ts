import { countUpTo, type Grid, logAt } from "../numerics/grid.ts";
import { Spline } from "../numerics/spline.ts";

/**
 * A spline forgets a node by a factor of 3.7 for each one between, so this overlap hides the seams.
 */
const SECTION = 2048, OVERLAP = 32;

/** A cubic spline against ln k, built a section at a time where it is looked at. */
export class LogTable {
  readonly #grid: Grid;
  readonly #valueAt: (i: number) => number;
  readonly #sections: Spline[] = [];

  constructor(grid: Grid, valueAt: (i: number) => number) {
    this.#grid = grid;
    this.#valueAt = valueAt;
  }

  /** The table of ln P. */
  static ofPower(grid: Grid, power: Float64Array): LogTable {
    return new LogTable(grid, (i) => Math.log(power[i]));
  }

  at(k: number): number {
    const grid = this.#grid;
    if (grid.count === 1) return this.#valueAt(0);
    const i = Math.max(0, Math.min(grid.count - 2, countUpTo(grid, k) - 1));
    const section = Math.floor(i / SECTION), from = Math.max(0, section * SECTION - OVERLAP);
    if (!this.#sections[section]) {
      const to = Math.min(grid.count, (section + 1) * SECTION + OVERLAP);
      const x: number[] = [], y: number[] = [];
      for (let j = from; j < to; j++) {
        x.push(logAt(grid, j));
        y.push(this.#valueAt(j));
      }
      this.#sections[section] = new Spline(x, y);
    }
    return this.#sections[section].within(i - from, Math.log(k));
  }
}
