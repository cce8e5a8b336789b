/** What to tell a physicist when the background cannot serve the modes asked for. */
import { brief, PrimordialError } from "../errors.ts";
import { place } from "../model/inflaton.ts";
import type { Dynamics } from "./dynamics.ts";
import { type Journey, MAX_PANELS } from "./evolve.ts";

/** The error for a journey that stopped before inflation had an end. */
export function unfinished(
  dynamics: Dynamics,
  journey: Journey,
  direction: number,
): PrimordialError {
  const { inflaton } = dynamics, where = place(inflaton, journey.phi), name = inflaton.kind;
  switch (journey.stop) {
    case "turned":
      return new PrimordialError(
        "trapped-field",
        `The field is trapped near ${where}: it turns back, unable to climb what lies ahead, so ` +
          `inflation never ends. Lower the barrier, or set phi_end before it.`,
      );
    case "stalled":
      return new PrimordialError(
        "endless-inflation",
        `Inflation never ends: the field is trapped, coming to rest at ${where} with ${name} > 0. ` +
          `Set phi_end to a value that it passes, or if it never moved, a phi_start on a steeper part.`,
      );
    case "overlong":
      return new PrimordialError(
        "limit-exceeded",
        `Inflation has not ended after ${MAX_PANELS} steps, at ${where}: it never ends, or ${name} ` +
          `has too much fine structure. Set phi_end, or a phi_start nearer to the end.`,
      );
    case "undefined":
      dynamics.sample(journey.phi + direction * 1e-7 * (1 + Math.abs(journey.phi)));
      return dynamics.jet.value <= 0
        ? new PrimordialError("negative-potential", `${name} turns negative at ${where}.`)
        : new PrimordialError(
          "singular-potential",
          `${name} is undefined or not smooth just past ${where}, where inflation is still going ` +
            `on. Extend it, or set phi_end there.`,
        );
    default:
      return new PrimordialError(
        "endless-inflation",
        `Inflation never ends: epsilon is still below 1 at ${where}. Set phi_end to stop it.`,
      );
  }
}

export function tooFewBefore(
  dynamics: Dynamics,
  phi: number,
  efolds: number,
  k: { needed: number; least: number },
): PrimordialError {
  const where = place(dynamics.inflaton, phi);
  return new PrimordialError(
    "too-few-efolds",
    efolds <= 0
      ? `Too few e-folds before the end: the slope, climbed as far as ${where}, gives ` +
        `${brief(-efolds)} fewer than the pivot needs. If it goes on beyond a bump or a steep ` +
        `part, put phi_start above that.`
      : `Too few e-folds before the pivot: inflation starts only ${brief(efolds)} earlier, at ` +
        `${where}, too late for k = ${brief(k.needed)}/Mpc to begin inside the horizon. ` +
        `Raise k_min to ${brief(1.001 * k.least)}/Mpc or more.`,
  );
}

export function tooFewAfter(
  dynamics: Dynamics,
  journey: Journey,
  efolds: number,
  k: { needed: number; most: number },
): PrimordialError {
  const what = journey.stop === "ended" ? "inflation ends" : "the field stops rolling";
  const advice = k.most > Math.E * dynamics.inflaton.kPivot
    ? `Lower k_max to ${brief(0.999 * k.most)}/Mpc or less.`
    : "The pivot itself needs about five e-folds.";
  return new PrimordialError(
    "too-few-efolds",
    `Too few e-folds after the pivot: ${what} ${brief(efolds)} e-folds after it, at ` +
      `${place(dynamics.inflaton, journey.phi)}, before k = ${brief(k.needed)}/Mpc has frozen. ` +
      advice,
  );
}
