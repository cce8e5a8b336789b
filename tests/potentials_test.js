import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { computeSpectrum } from "../mod.ts";
import { ELEMENTARY } from "../src/model/elementary.ts";
import { FormulaPotential } from "../src/model/formula_potential.ts";
import { Jet } from "../src/model/potential.ts";
import { stepModel } from "./support/feature_models.js";
import {
  assertClose,
  assertFails,
  assertNear,
  codesOf,
  fixture,
  inFolder,
  reduced,
} from "./support/helpers.js";

function jetOf(formula, phi, parameters) {
  const jet = new Jet();
  new FormulaPotential(formula, parameters).evaluate(phi, jet);
  return jet;
}

Deno.test("formulas are read as a physicist reads them", () => {
  const cases = {
    "-phi^2": -9,
    "(-phi)^2": 9,
    "-(phi)^2": -9,
    "2^phi^2": 512,
    "2**phi**2": 512,
    "2^-phi": 1 / 8,
    "2^-phi^2": 2 ** -9,
    "1 - -phi^2": 10,
    "12/phi/2": 2,
    "12/phi*2": 8,
    "2*phi^2": 18,
    "10 - phi - 2": 5,
    "((phi))": 3,
    "1.D1*.5*φ": 15,
    "cos(pi)": -1,
    "pow(phi, 2)": 9,
    "min(phi, 2) + max(phi, (2))": 5,
    "−phi": -3,
    "erf(1)": 0.8427007929497149,
    "1e-30*phi": 3e-30,
  };
  for (const [formula, value] of Object.entries(cases)) {
    assertClose(jetOf(formula, 3).value, value, 1e-14, formula);
  }
  assert.equal(jetOf("this*true + constructor", 0, { this: 2, true: 3, constructor: 4 }).value, 10);
});

Deno.test("the derivatives of every function agree with differences", () => {
  const formulas = [...ELEMENTARY.keys()].map((name) =>
    `${name}(${/cosh/.test(name) ? 1.2 : 0.2} + phi^2)`
  );
  for (const formula of [...formulas, "phi^phi", "phi^-1.5/(1 + phi)", "max(phi^3, 0.01)"]) {
    const h = 1e-5, [below, at, above] = [-h, 0, h].map((shift) => jetOf(formula, 0.6 + shift));
    assertClose(at.slope, (above.value - below.value) / (2 * h), 1e-7, formula);
    assertClose(at.curvature, (above.slope - below.slope) / (2 * h), 1e-6, formula);
  }
});

Deno.test("a mistake in a formula is shown with its position", async () => {
  const cases = [
    ["2 phi", 3, "operator is missing"],
    ["phi +* 2", 6, "value is missing"],
    ["(phi", 1, "never closed"],
    ["phi)", 4, "closes nothing"],
    ["Exp(phi)", 1, "Did you mean exp"],
    ["phi*m", 5, "has no value"],
    ["phi; Deno.exit()", 4, "no meaning"],
    ["1,5*phi", 2, "comma"],
    ["pow(phi)", 8, "two arguments"],
    ["sin(1, 2)", 6, "one argument"],
    ["phi^", 5, "at the end"],
    ["", 1, "at the end"],
  ];
  for (const [formula, position, text] of cases) {
    await assertFails(
      () => jetOf(formula, 1),
      "syntax",
      new RegExp(`character ${position}:.*${text}`),
    );
  }
  await assertFails(() => jetOf("phi+".repeat(2000) + "1", 1), "limit-exceeded", /4000 characters/);
  await assertFails(
    () => jetOf(`${"(".repeat(65)}phi${")".repeat(65)}`, 1),
    "limit-exceeded",
    /nest/,
  );
  assert.equal(jetOf("1+".repeat(1990) + "phi", 1).value, 1991);
});

Deno.test("any string of tokens is a formula or a clear error", () => {
  const token = fc.constantFrom(
    ..."phi 2 .5 + - * / ^ ** ( ( ) ) , sin( pow( pi e".split(" "),
    " ",
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 9 }), (tokens) => {
      try {
        assert.equal(typeof jetOf(tokens.join(""), 0.7).value, "number");
      } catch (error) {
        assert.equal(error.code, "syntax", error.stack);
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
});

const own = (potential, rest) => ({
  type: "inflation_V_end",
  planck_units: "reduced",
  potential,
  N_star: 55,
  ...rest,
});

/** The estimate must cover the true error, up to the reference's own. */
function assertCovered(spectrum, expected) {
  spectrum.scalar.forEach((P, i) =>
    assertClose(P, expected.P_scalar[i], 3 * spectrum.error[i] + 4e-9)
  );
}

Deno.test("a potential may be a function, with or without its derivative", async () => {
  const { expected, k } = fixture("step"),
    { V, dV } = stepModel({ c: 0.0016, phi_s: 15.2, d: 0.025 }).code;
  for (const potential of [V, { V, dV }, { V, featureWidth: 0.02 }]) {
    const spectrum = await computeSpectrum(own(potential, { phi_start: 18 }), { k });
    assertClose(spectrum.scalar, expected.P_scalar, 1e-6);
    assertCovered(spectrum, expected);
    assert.deepEqual(codesOf(spectrum), ["coarse-grid"]);
  }
  const fails = (potential, pattern) =>
    assertFails(() => computeSpectrum(own(potential, { phi_start: 18 })), "invalid-model", pattern);
  await fails({ V, dV: (phi) => 2 * dV(phi) }, /not the derivative/);
  await fails(() => "1", /must return a number/);
  await fails({ V, dv: dV }, /"dv"/);
});

Deno.test("a potential may be a table, and few digits or few rows show in the error", async () => {
  const { expected, k } = fixture("starobinsky");
  const table = (rows, digits) => {
    const phi = Array.from({ length: rows }, (_, i) => 0.2 + 6.3 * i / (rows - 1));
    return {
      phi,
      V: phi.map((phi) =>
        Number((1.1e-10 * (1 - Math.exp(-Math.sqrt(2 / 3) * phi)) ** 2).toPrecision(digits))
      ),
    };
  };
  for (
    const [rows, digits, good] of [[400, 17, true], [20_000, 17, true], [20, 17, false], [
      400,
      7,
      false,
    ], [3000, 9, false]]
  ) {
    const spectrum = await computeSpectrum(own(table(rows, digits), { phi_start: 5.8 }), { k });
    assertCovered(spectrum, expected);
    assert.equal(
      codesOf(spectrum).includes("tolerance-not-met"),
      !good,
      `${rows} rows, ${digits} digits`,
    );
  }
  const { phi, V } = table(400, 17),
    text = phi.map((phi, i) => `${phi} ${V[i]}`).reverse().join("\n");
  await inFolder({ "V.dat": text }, async (directory) => {
    const spectrum = await computeSpectrum(
      own(undefined, { potential_file: "V.dat", phi_start: 5.8 }),
      { k, directory },
    );
    assertClose(spectrum.scalar, expected.P_scalar, 1e-6);
  });
});

Deno.test("one model gives one spectrum in either units, as coefficients or as a formula", async () => {
  const { expected, k } = fixture("quadratic"), m2 = 1.5e-12 * 8 * Math.PI;
  for (
    const model of [
      reduced(`${m2}*phi^2/2`, { phi_start: 3, N_star: 55 }),
      reduced(`${m2}*(phi - 40)^2/2`, { phi_end: 40, N_star: 55 }),
      {
        type: "inflation_V_end",
        planck_units: "reduced",
        Vparam0: 0,
        Vparam1: 0,
        Vparam2: m2,
        N_star: 55,
      },
      {
        type: "inflation_V",
        planck_units: "class",
        potential_formula: "0.75e-12*phi^2",
        phi_pivot: expected.derived.phi_pivot,
      },
    ]
  ) assertClose((await computeSpectrum(model, { k })).scalar, expected.P_scalar, 1e-6);
  const unsaid = await computeSpectrum({
    type: "inflation_V_end",
    potential_formula: "0.75e-12*phi^2",
    phi_start: 4,
  });
  assert.deepEqual(codesOf(unsaid), ["assumption"]);
});

Deno.test("a start ten million e-folds up a plateau changes nothing", async () => {
  const { model, expected, k } = fixture("starobinsky");
  assertClose(
    (await computeSpectrum({ ...model, phi_start: 20 }, { k, tolerance: 1e-8 })).scalar,
    expected.P_scalar,
    2e-8,
  );
});

Deno.test("H(φ) and the potential that it implies give one spectrum", async () => {
  // H = mφ gives V = 3H² − 2H′², and φ² = 2 + 4N before the end.
  const fromH = await computeSpectrum({
    type: "inflation_H",
    planck_units: "reduced",
    hubble_formula: "2e-6*phi",
    phi_start: 5,
    N_star: 50,
  });
  const fromV = await computeSpectrum(
    reduced("4e-12*(3*phi^2 - 2)", { phi_start: 5, N_star: 50 }),
    { k: fromH.k },
  );
  assertNear(fromH.derived.phi_pivot, Math.sqrt(202), 1e-9);
  assertClose(fromH.scalar, fromV.scalar, 1e-6);
});

Deno.test("HSR_n are the Hubble flow parameters that they name", async () => {
  const { model, expected, k } = fixture("taylor_h"),
    HSR_1 = (model.H_1 / model.H_0) ** 2 / (4 * Math.PI);
  const flow = { type: "inflation_H", HSR_0: model.H_0 ** 2 / (Math.PI * HSR_1), HSR_1 };
  assertClose((await computeSpectrum(flow, { k })).scalar, expected.P_scalar, 1e-6);
  const H_2 = 4 * Math.PI * 0.01 * model.H_0, H_3 = 4 * Math.PI * 1e-4 * model.H_0 ** 2 / model.H_1;
  const H_4 = 4 * Math.PI * 1e-6 * model.H_0 ** 3 / model.H_1 ** 2;
  const [ratios, plain] = await Promise.all(
    [{ ...flow, HSR_2: 0.01, HSR_3: 1e-4, HSR_4: 1e-6 }, { ...model, H_2, H_3, H_4 }].map((model) =>
      computeSpectrum(model, { k })
    ),
  );
  assertClose(ratios.scalar, plain.scalar, 1e-7);
});

Deno.test("slow roll gives its formula for every type", async () => {
  const V = await computeSpectrum({ type: "inflation_V", inflation_behavior: "analytical" });
  assertClose(V.derived.A_s, 128 * Math.PI / 3 * 1.25e-13 ** 3 / 1.12e-14 ** 2, 1e-9);
  assertClose(V.at(0.05, "tensor"), 128 / 3 * 1.25e-13, 1e-8);
  const H = await computeSpectrum({ type: "inflation_H", inflation_behavior: "analytical" });
  assertClose(H.derived.A_s, 4 * 3.69e-6 ** 4 / 5.84e-7 ** 2, 1e-9);
});

Deno.test("a window that fails soon after k/aH = 1/50 is accepted, with a warning", async () => {
  const model = { type: "inflation_V", PSR_0: 2e-9, PSR_1: 0.02, PSR_2: -0.03 };
  const { background } = await computeSpectrum(model, { k: [0.05] }),
    most = background.at("end").aH / 50;
  assert.deepEqual(codesOf(await computeSpectrum(model, { k: { max: 0.98 * most } })), [
    "tolerance-not-met",
  ]);
  await assertFails(
    () => computeSpectrum(model, { k: { max: 1.1 * most } }),
    "too-few-efolds",
    /Lower k_max/,
  );
});
