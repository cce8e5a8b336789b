// AssemblyScript. Arithmetic on 2×2 matrices of power series.
//
// Every number is a pair of f64 lanes, 16 bytes. A series is a run of terms, lowest order first,
// and a term is the four entries A, B, C, D of [[A, B], [C, D]], 64 bytes.
import { multiplyAdd } from "./fused";

/**
 * Replaces eight values by the running integral of weight × value, and returns the whole integral.
 * `rule` is nine rows of eight: the collocation matrix, then the quadrature weights.
 */
function integrate(rule: usize, weights: usize, values: usize): v128 {
  const x0 = f64x2.mul(v128.load(weights, 0), v128.load(values, 0));
  const x1 = f64x2.mul(v128.load(weights, 16), v128.load(values, 16));
  const x2 = f64x2.mul(v128.load(weights, 32), v128.load(values, 32));
  const x3 = f64x2.mul(v128.load(weights, 48), v128.load(values, 48));
  const x4 = f64x2.mul(v128.load(weights, 64), v128.load(values, 64));
  const x5 = f64x2.mul(v128.load(weights, 80), v128.load(values, 80));
  const x6 = f64x2.mul(v128.load(weights, 96), v128.load(values, 96));
  const x7 = f64x2.mul(v128.load(weights, 112), v128.load(values, 112));
  let sum = x0;
  for (let i: usize = 0; i < 9; i++) {
    const row = rule + 128 * i;
    let even = f64x2.mul(v128.load(row, 0), x0), odd = f64x2.mul(v128.load(row, 16), x1);
    even = multiplyAdd(v128.load(row, 32), x2, even);
    odd = multiplyAdd(v128.load(row, 48), x3, odd);
    even = multiplyAdd(v128.load(row, 64), x4, even);
    odd = multiplyAdd(v128.load(row, 80), x5, odd);
    even = multiplyAdd(v128.load(row, 96), x6, even);
    odd = multiplyAdd(v128.load(row, 112), x7, odd);
    sum = f64x2.add(even, odd);
    v128.store(values + 16 * i, sum);
  }
  return sum;
}

/**
 * The series in u of the matrix that solves x′ = f y, y′ = u g x over one interval, with its first
 * row multiplied by s and its second divided by s. `input` holds eight f, eight g, then s, and has
 * room for eighteen more numbers.
 */
export function propagate(out: usize, terms: usize, rule: usize, input: usize): void {
  const f = input, g = input + 128, first = input + 272, second = input + 416;
  const one = f64x2.splat(1), up = v128.load(input, 256), down = f64x2.div(one, up);
  for (let j: usize = 0; j < 128; j += 16) {
    v128.store(first + j, one);
    v128.store(second + j, one);
  }
  v128.store(out, up, 0);
  v128.store(out, f64x2.mul(up, integrate(rule, f, second)), 16);
  v128.store(out, f64x2.splat(0), 32);
  v128.store(out, down, 48);
  for (let term = out + 64; term < out + 64 * terms; term += 64) {
    v128.store(term, f64x2.mul(down, integrate(rule, g, first)), 32);
    v128.store(term, f64x2.mul(down, integrate(rule, g, second)), 48);
    v128.store(term, f64x2.mul(up, integrate(rule, f, first)), 0);
    v128.store(term, f64x2.mul(up, integrate(rule, f, second)), 16);
  }
}

/** Replaces `right` by the first `terms` terms of left × right. */
export function multiply(
  left: usize,
  leftTerms: i32,
  right: usize,
  rightTerms: i32,
  terms: i32,
): void {
  for (let n = terms - 1; n >= 0; n--) {
    let a = f64x2.splat(0), b = a, c = a, d = a, a2 = a, b2 = a, c2 = a, d2 = a;
    for (let i = max(0, n - rightTerms + 1); i <= min(n, leftTerms - 1); i++) {
      const l = left + 64 * usize(i), r = right + 64 * usize(n - i);
      const la = v128.load(l, 0), lc = v128.load(l, 32);
      const ra = v128.load(r, 0), rb = v128.load(r, 16);
      a = multiplyAdd(la, ra, a);
      b = multiplyAdd(la, rb, b);
      c = multiplyAdd(lc, ra, c);
      d = multiplyAdd(lc, rb, d);
      const lb = v128.load(l, 16), ld = v128.load(l, 48);
      const rc = v128.load(r, 32), rd = v128.load(r, 48);
      a2 = multiplyAdd(lb, rc, a2);
      b2 = multiplyAdd(lb, rd, b2);
      c2 = multiplyAdd(ld, rc, c2);
      d2 = multiplyAdd(ld, rd, d2);
    }
    const out = right + 64 * usize(n);
    v128.store(out, f64x2.add(a, a2), 0);
    v128.store(out, f64x2.add(b, b2), 16);
    v128.store(out, f64x2.add(c, c2), 32);
    v128.store(out, f64x2.add(d, d2), 48);
  }
}

/** Substitutes u/4 for u, halves B and doubles C. Powers of two, so nothing is rounded. */
export function halve(series: usize, terms: usize): void {
  let factor: f64 = 1;
  for (let term = series; term < series + 64 * terms; term += 64) {
    v128.store(term, f64x2.mul(v128.load(term, 0), f64x2.splat(factor)), 0);
    v128.store(term, f64x2.mul(v128.load(term, 16), f64x2.splat(factor / 2)), 16);
    v128.store(term, f64x2.mul(v128.load(term, 32), f64x2.splat(factor * 2)), 32);
    v128.store(term, f64x2.mul(v128.load(term, 48), f64x2.splat(factor)), 48);
    factor /= 4;
  }
}

/**
 * Changes the basis of a series by an upper-triangular matrix of plain f64, `stride` to a row.
 * `out` may be `series`.
 */
export function rebase(
  out: usize,
  series: usize,
  terms: usize,
  matrix: usize,
  stride: usize,
): void {
  for (let m: usize = 0; m < terms; m++) {
    let a = f64x2.splat(0), b = a, c = a, d = a;
    for (let n = terms; n > m;) {
      n--;
      const weight = v128.load64_splat(matrix + 8 * (m * stride + n)), term = series + 64 * n;
      a = multiplyAdd(weight, v128.load(term, 0), a);
      b = multiplyAdd(weight, v128.load(term, 16), b);
      c = multiplyAdd(weight, v128.load(term, 32), c);
      d = multiplyAdd(weight, v128.load(term, 48), d);
    }
    v128.store(out + 64 * m, a, 0);
    v128.store(out + 64 * m, b, 16);
    v128.store(out + 64 * m, c, 32);
    v128.store(out + 64 * m, d, 48);
  }
}

/** Writes, for each n up to `terms`, the sum from term n on of the largest entry's size. */
export function tails(out: usize, series: usize, terms: usize): void {
  let sum = f64x2.splat(0);
  v128.store(out + 16 * terms, sum);
  for (let n = terms; n > 0;) {
    n--;
    const term = series + 64 * n;
    const top = f64x2.pmax(f64x2.abs(v128.load(term, 0)), f64x2.abs(v128.load(term, 16)));
    const bottom = f64x2.pmax(f64x2.abs(v128.load(term, 32)), f64x2.abs(v128.load(term, 48)));
    sum = f64x2.add(sum, f64x2.pmax(top, bottom));
    v128.store(out + 16 * n, sum);
  }
}

/** Writes the matrix's value where its variable is x. */
export function evaluate(out: usize, series: usize, terms: usize, x: f64): void {
  const at = f64x2.splat(x);
  let a = f64x2.splat(0), b = a, c = a, d = a;
  for (let term = series + 64 * terms; term > series;) {
    term -= 64;
    a = multiplyAdd(a, at, v128.load(term, 0));
    b = multiplyAdd(b, at, v128.load(term, 16));
    c = multiplyAdd(c, at, v128.load(term, 32));
    d = multiplyAdd(d, at, v128.load(term, 48));
  }
  v128.store(out, a, 0);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
}
