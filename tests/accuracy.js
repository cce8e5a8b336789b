// `deno task accuracy [MODELS] [FIRST_SEED]`: the error estimate against the brute force, on many
// models.
import { computeSpectrum } from "../mod.ts";
import { fixture, SMOOTH } from "./support/helpers.js";
import { checkAgainstBruteForce } from "./support/error_check.js";
import { randomFeatureModel } from "./support/feature_models.js";

const [count = 240, firstSeed = 0] = Deno.args.map(Number);
const settings = [{ backend: "cpu" }, { backend: "cpu", tolerance: 1e-8 }];
if (await navigator.gpu?.requestAdapter()) settings.push({ backend: "gpu" });

const shown = (value) => Number(value.toPrecision(2));

async function againstReferences(names, options) {
  const worst = { P: 0, "n, alpha": 0, beta_s: 0, phi: 0 };
  for (const { model, expected, k } of names.map(fixture)) {
    const { scalar, tensor, derived } = await computeSpectrum(model, { ...options, k });
    const note = (group, error) => worst[group] = Math.max(worst[group], shown(Math.abs(error)));
    scalar.forEach((P, i) => note("P", P / expected.P_scalar[i] - 1));
    tensor.forEach((P, i) => note("P", P / expected.P_tensor[i] - 1));
    for (const [key, value] of Object.entries(expected.derived)) {
      if (key !== "A_s" && key !== "r") {
        note(key === "beta_s" ? key : /^phi/.test(key) ? "phi" : "n, alpha", derived[key] - value);
      }
    }
  }
  return { models: names.length > 1 ? "smooth" : names[0], ...options, ...worst };
}

const rows = [];
for (const names of [SMOOTH, ["step"], ["resonant"], ["bump"]]) {
  for (const options of settings) rows.push(await againstReferences(names, options));
}
console.table(rows);

const modes = settings.map(() => []);
let compared = 0;
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  try {
    const results = await checkAgainstBruteForce(randomFeatureModel(seed), settings, 8, seed);
    results.forEach((result, i) => modes[i].push(...result.map((mode) => ({ seed, ...mode }))));
    compared++;
  } catch (error) {
    if (!error.unphysical) throw error;
    console.log(`seed ${seed} has no spectrum: ${error.message}`);
  }
}

const most = (list, measure) => list.reduce((a, b) => measure(b) > measure(a) ? b : a);
let failed = false;
console.log(`${compared} models, ${modes[0].length} modes`);
console.table(modes.map((list, i) => {
  const ratio = ({ error, estimate }) => error / estimate;
  const unflagged = list.filter((mode) => !mode.flagged);
  const worst = most(list, ratio), farthest = most(unflagged, (mode) => mode.error);
  failed ||= ratio(worst) > 3 || farthest.error > farthest.tolerance;
  return {
    backend: settings[i].backend,
    tolerance: farthest.tolerance,
    "worst error/estimate": shown(ratio(worst)),
    "at seed": worst.seed,
    "worst unflagged error": shown(farthest.error),
    flagged: list.length - unflagged.length,
    "worst of all": shown(most(list, (mode) => mode.error).error),
  };
}));
Deno.exit(failed ? 1 : 0);
