import { firstIndex } from "./search.ts";

/** A log-uniform grid finds its values as a base for each block times a table of ratios. */
export const BLOCK = 1024;

/**
 * Rising wavenumbers: listed, or log-uniform and never stored unless someone asks. Plain data, so
 * that it can be sent to a worker.
 */
export interface Grid {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  /** The values, if they are listed. */
  readonly list?: Float64Array;
  /** The step in ln k, if it is log-uniform. */
  readonly step: number;
}

export function uniformGrid(min: number, max: number, count: number): Grid {
  return { count, min, max, list: undefined, step: Math.log(max / min) / (count - 1) };
}

export function listedGrid(list: Float64Array): Grid {
  return { count: list.length, min: list[0], max: list[list.length - 1], list, step: NaN };
}

export function valueAt({ count, min, max, list, step }: Grid, i: number): number {
  if (list) return list[i];
  const offset = i % BLOCK;
  return i === count - 1 ? max : min * Math.exp((i - offset) * step) * Math.exp(offset * step);
}

export function logAt(grid: Grid, i: number): number {
  return grid.list ? Math.log(grid.list[i]) : Math.log(grid.min) + i * grid.step;
}

/** The ratios of the values in a block of a log-uniform grid to its first. */
export function blockRatios({ count, step }: Grid): Float64Array {
  const ratios = new Float64Array(Math.min(BLOCK, count));
  for (let j = 0; j < ratios.length; j++) ratios[j] = Math.exp(j * step);
  return ratios;
}

export function valuesOf(grid: Grid): Float64Array {
  if (grid.list) return grid.list;
  const values = new Float64Array(grid.count), ratios = blockRatios(grid);
  for (let from = 0; from < grid.count; from += BLOCK) {
    const base = valueAt(grid, from), size = Math.min(BLOCK, grid.count - from);
    for (let j = 0; j < size; j++) values[from + j] = base * ratios[j];
  }
  values[grid.count - 1] = grid.max;
  return values;
}

/**
 * How many values are at most k. On a log-uniform grid, one within rounding of k may fall either
 * way.
 */
export function countUpTo({ count, min, max, list, step }: Grid, k: number): number {
  if (list) return firstIndex(count, (i) => list[i] > k);
  return k >= max
    ? count
    : Math.max(0, Math.min(count - 1, Math.floor(Math.log(k / min) / step) + 1));
}
