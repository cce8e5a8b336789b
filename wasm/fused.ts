// AssemblyScript. The build makes one binary with relaxed SIMD and one without.

/** a·b + c in both lanes, in one instruction where the runtime has relaxed SIMD. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(f64x2.mul(a, b), c);
}
