// Integrates one mode to a thread, both fields at once. The layout of a table, and the recipe that
// this follows, are written down in src/modes/level.ts.
//
// A workgroup lies within one level, so its threads take the same branches and read the same
// addresses. Powers come out divided by the level's scale, which stays in f64 on the CPU.

const VACUUM_TERMS = 7u;

struct Group {
  // Where the level's table starts.
  table: u32,
  // Bits 0-7: terms in a polynomial. Bits 8-15: threads with a mode. Bits 16-31: steps.
  shape: u32,
  // Where this group's entries of `offsets` start. All groups of a log-uniform grid share theirs.
  offsets: u32,
  // (k/kTop)^2 of the first thread.
  u: f32,
}

@group(0) @binding(0) var<storage, read> groups: array<Group>;
@group(0) @binding(1) var<storage, read> tables: array<vec4f>;
// (k/k of the first thread)^2 - 1.
@group(0) @binding(2) var<storage, read> offsets: array<f32>;
@group(0) @binding(3) var<storage, read_write> powers: array<vec2f>;

// A row's two polynomials: a in .xy and b in .zw, each for scalars and then tensors.
fn row(start: u32, terms: u32, x: f32) -> vec4f {
  var sum = tables[start];
  for (var n = 1u; n < terms; n++) {
    sum = fma(sum, vec4f(x), tables[start + n]);
  }
  return sum;
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let group = groups[id.x];
  if (lane >= ((group.shape >> 8u) & 0xffu)) {
    return;
  }
  let terms = group.shape & 0xffu;
  let u = fma(group.u, offsets[group.offsets + lane], group.u);
  let t = (u - 0.625) * (8.0 / 3.0);

  // The state: w in .xy and q in .zw.
  var state = row(group.table, terms, t);
  var next = group.table + terms;
  for (var left = group.shape >> 16u; left > 0u; left--) {
    let upper = row(next, terms, t) * state;
    let lower = row(next + terms, terms, t) * state;
    state = vec4f(upper.xy + upper.zw, lower.xy + lower.zw);
    next += 2u * terms;
  }

  let vacuum = row(next, VACUUM_TERMS, 1.0 / u);
  let real = fma(vacuum.xy, state.xy, state.zw);
  let imaginary = vacuum.zw * state.xy;
  powers[id.x * 64u + lane] = u * (real * real + u * imaginary * imaginary) / vacuum.zw;
}
