// `deno task accuracy [MODELS] [FIRST_SEED]`: the error estimate against the brute force, on many
// models.
import { checkAgainstBruteForce } from "./support/error_check.js";
import { randomFeatureModel } from "./support/feature_models.js";

const [count = 240, firstSeed = 0] = Deno.args.map(Number);
const settings = [{ backend: "cpu" }, { backend: "cpu", tolerance: 1e-8 }];
if (await navigator.gpu?.requestAdapter()) settings.push({ backend: "gpu" });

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
const shown = (value) => Number(value.toPrecision(2));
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
