/** Follows the field from a start until inflation ends, fails, or has gone on long enough. */
import { NODES, POINTS, sumSeries } from "../numerics/chebyshev.ts";
import { findRoot } from "../numerics/search.ts";
import { type Dynamics, epsilon, type FieldState } from "./dynamics.ts";
import { outlook } from "./pause.ts";
import { type Obstacle, type Panel, Stepper } from "./stepper.ts";

/** Bounds on the work for one model. Inflation that outlasts them counts as endless. */
export const MAX_PANELS = 60_000;
const MAX_EFOLDS = 1e90, MAX_FALL_OF_LN_H = 300;
/** The panels of a window stay this short, so that little is solved beyond its end. */
const WINDOW_PANEL = 30;
/** This close to `phi_end`, relatively, a potential that stops there has been followed to it. */
const ARRIVED = 1e-9;

export type Stop = "ended" | "enough" | "endless" | "overlong" | Obstacle;

export interface Journey {
  readonly panels: readonly Panel[];
  /** Where in the last panel, from −1 to 1, the journey stops. */
  readonly last: number;
  readonly stop: Stop;
  /** Where the field is then. */
  readonly phi: number;
}

export interface Goal {
  readonly phiEnd?: number;
  /** For a window: says after each panel, given the e-folds so far, whether to stop. */
  readonly enough?: (panel: Panel, N: number) => boolean;
}

export function evolve(
  dynamics: Dynamics,
  start: FieldState,
  { phiEnd, enough }: Goal,
  tolerance: number,
): Journey {
  const stepper = new Stepper(dynamics, start, tolerance), panels: Panel[] = [];
  if (enough) stepper.limit = WINDOW_PANEL;
  /** The latest ε = 1 that looked like a pause, and ln aH there, counted from the current panel. */
  let pause: { count: number; last: number; lnaH: number } | undefined;
  let N = 0;
  const stopAt = (stop: Stop, last: number, count = panels.length): Journey => ({
    panels: panels.slice(0, count),
    last,
    stop,
    phi: count > 0 ? sumSeries(panels[count - 1].phi, last) : start.phi,
  });
  const fail = (stop: Stop): Journey =>
    pause && stepper.state.lnH < pause.lnaH && stop !== "turned"
      ? stopAt("ended", pause.last, pause.count)
      : stopAt(stop, 1);

  while (panels.length < MAX_PANELS) {
    const panel = stepper.advance();
    if (typeof panel === "string") {
      const arrived = panel === "undefined" && phiEnd !== undefined &&
        Math.abs(stepper.state.phi - phiEnd) < ARRIVED * (1 + Math.abs(phiEnd));
      return arrived ? stopAt("ended", 1) : fail(panel);
    }
    panels.push(panel);
    const arrival = phiEnd !== undefined && (panel.to.phi - phiEnd) * start.p >= 0
      ? findRoot((x) => sumSeries(panel.phi, x) - phiEnd, -1, 1)
      : Infinity;
    for (const last of epsilonCrossings(panel, stepper.speeds)) {
      const state = stateAt(panel, last), lnaH = panel.length * (last + 1) / 2 + state.lnH;
      if (last > arrival || (pause && lnaH < pause.lnaH)) continue;
      const next = outlook(dynamics, state, phiEnd);
      if (next !== "pause") return stopAt(next === "end" ? "ended" : "turned", last);
      pause = { count: panels.length, last, lnaH };
    }
    if (arrival <= 1) return stopAt("ended", arrival);
    N += panel.length;
    if (pause) pause.lnaH -= panel.length;
    if (enough?.(panel, N)) return stopAt("enough", 1);
    if (N > MAX_EFOLDS || start.lnH - panel.to.lnH > MAX_FALL_OF_LN_H) return fail("endless");
  }
  return fail("overlong");
}

function stateAt(panel: Panel, x: number): FieldState {
  return { phi: sumSeries(panel.phi, x), p: sumSeries(panel.p, x), lnH: sumSeries(panel.lnH, x) };
}

/** The points of a panel at which ε rises through 1. */
function epsilonCrossings(panel: Panel, speeds: Float64Array): number[] {
  const crossings: number[] = [];
  for (let j = 1; j < POINTS; j++) {
    if (epsilon(speeds[j - 1]) < 1 && epsilon(speeds[j]) >= 1) {
      crossings.push(findRoot((x) => epsilon(sumSeries(panel.p, x)) - 1, NODES[j - 1], NODES[j]));
    }
  }
  return crossings;
}
