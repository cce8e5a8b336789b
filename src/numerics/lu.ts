/** A small dense linear system, factored once and solved for several right-hand sides. */
export class LinearSystem {
  /** The matrix, row by row. Fill it, then call {@link factor}. */
  readonly entries: Float64Array;
  readonly #pivots: Int32Array;
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
    this.entries = new Float64Array(size * size);
    this.#pivots = new Int32Array(size);
  }

  /** Replaces the matrix by its LU factors, with row pivoting and an inverted diagonal. */
  factor(): void {
    const a = this.entries, n = this.#size;
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) {
        if (Math.abs(a[i * n + k]) > Math.abs(a[best * n + k])) best = i;
      }
      this.#pivots[k] = best;
      for (let j = 0; best !== k && j < n; j++) {
        const held = a[k * n + j];
        a[k * n + j] = a[best * n + j];
        a[best * n + j] = held;
      }
      const inverse = a[k * n + k] = 1 / a[k * n + k];
      for (let i = k + 1; i < n; i++) {
        const multiple = a[i * n + k] *= inverse;
        for (let j = k + 1; j < n; j++) a[i * n + j] -= multiple * a[k * n + j];
      }
    }
  }

  /** Replaces the right-hand side by the solution. */
  solve(x: Float64Array): void {
    const a = this.entries, n = this.#size;
    for (let i = 0; i < n; i++) {
      const from = this.#pivots[i];
      let sum = x[from];
      x[from] = x[i];
      for (let j = 0; j < i; j++) sum -= a[i * n + j] * x[j];
      x[i] = sum;
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = x[i];
      for (let j = n - 1; j > i; j--) sum -= a[i * n + j] * x[j];
      x[i] = sum * a[i * n + i];
    }
  }
}
