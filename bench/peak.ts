// AssemblyScript. Nothing but multiply-adds, twelve in flight: the most that one core can do.
import { multiplyAdd } from "../wasm/fused";

export function spin(turns: i32, x: f64): f64 {
  const m = f64x2.splat(x), n = f64x2.splat(1 - x);
  let a = m, b = n, c = f64x2.splat(2), d = f64x2.splat(3), e = f64x2.splat(4), f = f64x2.splat(5);
  let g = f64x2.splat(6), h = f64x2.splat(7), i = f64x2.splat(8), j = f64x2.splat(9);
  let k = f64x2.splat(10), l = f64x2.splat(11);
  for (let turn = 0; turn < turns; turn++) {
    a = multiplyAdd(m, n, a);
    b = multiplyAdd(m, n, b);
    c = multiplyAdd(m, n, c);
    d = multiplyAdd(m, n, d);
    e = multiplyAdd(m, n, e);
    f = multiplyAdd(m, n, f);
    g = multiplyAdd(m, n, g);
    h = multiplyAdd(m, n, h);
    i = multiplyAdd(m, n, i);
    j = multiplyAdd(m, n, j);
    k = multiplyAdd(m, n, k);
    l = multiplyAdd(m, n, l);
  }
  const first = f64x2.add(f64x2.add(f64x2.add(a, b), f64x2.add(c, d)), f64x2.add(e, f));
  const second = f64x2.add(f64x2.add(f64x2.add(g, h), f64x2.add(i, j)), f64x2.add(k, l));
  return f64x2.extract_lane(f64x2.add(first, second), 0);
}
