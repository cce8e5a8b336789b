/** What a back end is asked to do. */
import type { Level } from "../modes/level.ts";
import type { Grid } from "../numerics/grid.ts";

/** The modes of a grid from `from` up to but not including `to`, all in one level. */
export interface Run {
  readonly level: Level;
  readonly from: number;
  readonly to: number;
}

/** Runs in rising order, and the arrays, as long as the grid, that take their powers. */
export interface Sweep {
  readonly grid: Grid;
  readonly runs: readonly Run[];
  readonly scalar: Float64Array;
  readonly tensor: Float64Array;
}

/** How a caller watches and stops a long sweep. */
export interface Control {
  readonly signal?: AbortSignal;
  /** Called with the share of the work that is done. */
  readonly report?: (fraction: number) => void;
  /** The CPU calls this for each stretch of a run as it is done, while it is still in the cache. */
  readonly visit?: (run: number, from: number, to: number) => void;
}

/** The multiply-adds of one mode in both fields: one for every number of its table. */
export function workPerMode(level: Level): number {
  return level.table.length;
}

export function workOf(runs: readonly Run[]): number {
  let work = 0;
  for (const { level, from, to } of runs) work += (to - from) * workPerMode(level);
  return work;
}
