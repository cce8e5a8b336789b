/** The work of a batch, the same on the main thread and on a worker, which imports this file. */
import { type ErrorCode, PrimordialError } from "../errors.ts";
import type { Model } from "../model/types.ts";
import type { ComputeOptions } from "../spectrum/options.ts";
import type { SpectrumData } from "../spectrum/result.ts";
import { computeData } from "./compute.ts";

/** Plain data, so that it can cross between threads. */
export type Outcome = SpectrumData | { readonly code: ErrorCode; readonly message: string };

export async function computeChunk(
  models: readonly Model[],
  options: ComputeOptions,
): Promise<Outcome[]> {
  const one = (model: Model): Promise<Outcome> =>
    computeData(model, options).catch((error) => {
      // A missing or broken GPU is no fault of the model, and would fail all the others too.
      if (!(error instanceof PrimordialError) || error.code.startsWith("gpu")) throw error;
      return { code: error.code, message: error.message };
    });
  // Started together, their sweeps reach the GPU together.
  if (options.backend === "gpu") return Promise.all(models.map(one));
  const outcomes: Outcome[] = [];
  for (const model of models) outcomes.push(await one(model));
  return outcomes;
}
