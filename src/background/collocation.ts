/**
 * One step of the background: Chebyshev collocation for p, solved by Newton's method. It is
 * implicit, so that in slow roll, where the equation is stiff, a step can span many e-folds.
 */
import {
  DEGREE,
  differentiate,
  factorLinear,
  integrate,
  NODES,
  nodeValues,
  POINTS,
  solveLinear,
  tailOf,
} from "../numerics/chebyshev.ts";
import type { Dynamics } from "./dynamics.ts";

const MAX_ITERATIONS = 14;
/** The Jacobian is made anew when a correction is more than this fraction of the one before. */
const SLOW_CONVERGENCE = 0.03;

/**
 * Noise that varies more than this across a step is a feature that the potential fails to resolve.
 */
const PATCHINESS = 10;

const correction = nodeValues(), byPhi = nodeValues(), byP = nodeValues();

/** The solution over the latest step, at the Chebyshev nodes. */
export class Collocation {
  readonly p: Float64Array = nodeValues();
  /** p and φ, each less its value at the start of the step. */
  readonly dp: Float64Array = nodeValues();
  readonly dphi: Float64Array = nodeValues();
  /** Absolute errors in p: from the degree of the polynomial, and from noise in the potential. */
  tail = NaN;
  noise = NaN;
  /**
   * The part of the noise that is everywhere. A patch of it must not excuse the rest of the step.
   */
  floor = NaN;
  /** The node at which |p| is least. */
  slowest = 0;

  /**
   * Solves over `length` e-folds from (phi, p), where p changes at the relative `rate`. False if
   * Newton's method fails. It stops early once it is plain that the step is too long.
   */
  solve(
    dynamics: Dynamics,
    phi: number,
    p: number,
    rate: number,
    length: number,
    tolerance: number,
  ): boolean {
    const half = length / 2, inertia = dynamics.inertia / half;
    for (let j = 0; j < POINTS; j++) {
      const change = Math.min(1, rate * half * (NODES[j] + 1));
      this.dp[j] = p * (change > 0 ? change : change / (1 - change));
      this.p[j] = p + this.dp[j];
    }
    let previous = Infinity, stale = true;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.#residuals(dynamics, phi, half);
      if (stale) factorLinear(inertia, half, byPhi, byP);
      solveLinear(correction);
      const size = this.#correct(p);
      const wanted = tolerance * Math.abs(this.p[this.slowest]) + this.floor;
      if (!(size < 2 * previous || size < wanted)) return false;
      const ratio = iteration === 0 ? 1 : Math.min(1, size / previous);
      this.tail = tailOf(this.dp);
      if (size * ratio <= wanted / 8 || (this.tail > 30 * wanted && size < this.tail)) {
        integrate(this.p, half, this.dphi);
        if (inertia) this.tail = Math.max(this.tail, this.#missedAtStart(rate * p, half));
        return true;
      }
      stale = iteration > 0 && ratio > SLOW_CONVERGENCE;
      previous = size;
    }
    return false;
  }

  #residuals(dynamics: Dynamics, phi: number, half: number): void {
    const inertia = dynamics.inertia / half;
    let noise = 0, quietest = Infinity;
    integrate(this.p, half, this.dphi);
    differentiate(this.dp, -inertia, correction);
    for (let j = 1; j < POINTS; j++) {
      dynamics.sampleForce(phi + this.dphi[j], this.p[j]);
      correction[j] += dynamics.force;
      byPhi[j] = dynamics.forceByPhi;
      byP[j] = dynamics.forceByP;
      noise += dynamics.tiltError;
      quietest = Math.min(quietest, dynamics.tiltError);
    }
    // A force needs a third of an e-fold to change p in full.
    const response = inertia ? Math.min(1, 6 * half) : 1;
    this.noise = noise / DEGREE * response;
    this.floor = Math.min(this.noise, PATCHINESS * quietest * response);
  }

  /**
   * The equation is not imposed at the first node, so a kink before the second shows only there.
   */
  #missedAtStart(acceleration: number, half: number): number {
    differentiate(this.dp, 1 / half, correction);
    // In a smooth step the product is some five times the tail.
    return Math.abs(correction[0] - acceleration) * Math.min(half * (NODES[1] + 1), 1 / 3) / 8;
  }

  /** Applies the correction and returns its size. */
  #correct(start: number): number {
    let size = 0, slowest = 0;
    for (let j = 1; j < POINTS; j++) {
      this.p[j] = start + (this.dp[j] += correction[j]);
      size = Math.max(size, Math.abs(correction[j]));
      if (Math.abs(this.p[j]) < Math.abs(this.p[slowest])) slowest = j;
    }
    this.slowest = slowest;
    return size;
  }
}
