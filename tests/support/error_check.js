import { computeSpectrum } from "../../mod.ts";
import { bruteForce } from "./brute_force.js";
import { randomStream } from "./feature_models.js";

/**
 * Where an error is likeliest: the dip, the peak, the largest estimate, and where sampling is
 * dense.
 */
async function tellingModes({ model, k }, count, seed) {
  const survey = await computeSpectrum(model, { k }), next = randomStream(seed);
  const best = (values, sign) =>
    values.reduce((at, value, i) => sign * value > sign * values[at] ? i : at, 0);
  const indices = [best(survey.scalar, -1), best(survey.scalar, 1), best(survey.error, 1)];
  const modes = new Set(indices.map((i) => survey.k[i]));
  while (modes.size < count) modes.add(survey.k[Math.floor(next() * survey.k.length)]);
  return [...modes].sort((a, b) => a - b);
}

/**
 * Compares a model with the brute force under each set of options. `error` is the distance to the
 * brute force, less that one's own uncertainty, which a second run with other settings measures.
 */
export async function checkAgainstBruteForce(subject, optionSets, count, seed) {
  const k = await tellingModes(subject, count, seed);
  const truth = k.map(bruteForce(subject.code));
  const second = k.map(bruteForce(subject.code, { depth: 2100, tolerance: 1e-14 }));
  const gap = (a, b) =>
    Math.max(Math.abs(a.scalar / b.scalar - 1), Math.abs(a.tensor / b.tensor - 1));
  const results = [];
  for (const options of optionSets) {
    const spectrum = await computeSpectrum(subject.model, { ...options, k });
    const warning = spectrum.warnings.find(({ code }) => code === "tolerance-not-met");
    results.push(k.map((k, i) => {
      const distance = gap({ scalar: spectrum.scalar[i], tensor: spectrum.tensor[i] }, second[i]);
      const uncertainty = gap(truth[i], second[i]);
      return {
        k,
        distance,
        uncertainty,
        error: Math.max(0, distance - uncertainty),
        estimate: spectrum.error[i],
        tolerance: spectrum.tolerance,
        flagged: warning !== undefined && k >= warning.kMin && k <= warning.kMax,
      };
    }));
  }
  return results;
}
