/** The commands that compute one model. */
import { computeSpectrum } from "../api/compute.ts";
import { chunksOf, type Format } from "../api/format.ts";
import { csvTable, ROWS_PER_CHUNK } from "../formats/table_out.ts";
import { host, writeFile } from "../host/files.ts";
import { isInflation } from "../model/keys.ts";
import { invalidOption, type KRange } from "../spectrum/options.ts";
import type { Spectrum } from "../spectrum/spectrum.ts";
import type { Arguments } from "./arguments.ts";
import { load, taskOf } from "./load.ts";
import { print, progressBar, say, summaryOf } from "./terminal.ts";

/** Neither code says a word if a table stops short of what it needs, so theirs are wide by default. */
const WIDE_RANGES: Partial<Record<Format, { min: number; max: number }>> = {
  external: { min: 1e-6, max: 10 },
  camb: { min: 1e-6, max: 100 },
};

export async function spectrumCommand(args: Arguments): Promise<void> {
  const format = args.format ??
    /\.(csv|json)$/i.exec(args.output ?? "")?.[1].toLowerCase() as Format ?? "class";
  const { spectrum, verbosity } = await compute(args, WIDE_RANGES[format]);
  const plot = args.plot && await (await import("../plots/figures.ts")).plotSpectrum(spectrum);
  const watched = !args.output && !args.format && host.stdout.isTerminal();
  if (watched) {
    say(`${summaryOf(spectrum)}\nFor the table itself, give --output FILE or --format.`);
  } else {
    if (verbosity > 1) say(summaryOf(spectrum));
    if (
      format !== "csv" && format !== "json" &&
      spectrum.components.length > (spectrum.tensor ? 2 : 1)
    ) {
      say(`Note: the ${format} format has no columns for isocurvature modes. csv and json do.`);
    }
    const bar = progressBar("writing", verbosity), chunks = await chunksOf(spectrum, format);
    const expected = spectrum.scalar.length / ROWS_PER_CHUNK *
      (format === "json" ? spectrum.components.length + 2 : 1);
    deliver(args, bar ? reporting(chunks, expected, bar) : chunks);
  }
  if (plot) writeFile(args.plot!, [plot]);
}

export async function backgroundCommand(args: Arguments): Promise<void> {
  const { background, model } = (await compute(args)).spectrum, { at: _, ...columns } = background!;
  const plot = args.plot &&
    await (await import("../plots/figures.ts")).plotBackground(background!, model);
  if (args.output || !(plot && host.stdout.isTerminal())) deliver(args, csvTable(columns));
  if (plot) writeFile(args.plot!, [plot]);
}

export async function historyCommand(args: Arguments): Promise<void> {
  if (args.k === undefined) throw invalidOption("history needs --k, the wavenumber in 1/Mpc.");
  const { spectrum } = await compute(args),
    history = spectrum.history(args.k),
    { N, R, h } = history;
  const plot = args.plot &&
    await (await import("../plots/figures.ts")).plotHistory(history, spectrum.model);
  const columns = {
    N,
    R_re: R.re,
    R_im: R.im,
    P_scalar: R.power,
    h_re: h.re,
    h_im: h.im,
    P_tensor: h.power,
  };
  if (args.output || !(plot && host.stdout.isTerminal())) deliver(args, csvTable(columns));
  if (plot) writeFile(args.plot!, [plot]);
}

async function compute(
  args: Arguments,
  wide?: Required<Pick<KRange, "min" | "max">>,
): Promise<{ spectrum: Spectrum; verbosity: number }> {
  const began = performance.now(),
    loaded = await load(args.model),
    parsed = loaded.source(args.overrides);
  if (args.command !== "spectrum" && !isInflation(parsed.model)) {
    throw invalidOption(`${args.command} needs a model of inflation, not ${parsed.model.type}.`);
  }
  const range = wide && parsed.model.type !== "external_Pk"
    ? { ...wide, max: Math.max(wide.max, parsed.k?.max ?? 0) }
    : {};
  const { model, options, verbosity } = await taskOf(parsed, loaded, args, range);
  const unchanged = [args.overrides, args.range, args.options].every((part) =>
    Object.keys(part).length === 0
  );
  const spectrum = (unchanged && loaded.stored) || await computeSpectrum(model, {
    ...options,
    k: args.k === undefined ? options.k : [args.k],
    onProgress: progressBar("computing", verbosity),
  });
  for (const { message } of spectrum.warnings) say(`Warning: ${message}`);
  if (verbosity > 1) say(`Computed in ${(performance.now() - began).toFixed(0)} ms.`);
  else if (verbosity > 0 && spectrum.backend === "gpu" && spectrum.recomputed > 0) {
    say(
      `Note: f32 could not hold the tolerance for ${spectrum.recomputed} modes, which were redone on the CPU.`,
    );
  }
  return { spectrum, verbosity };
}

function deliver({ output }: Arguments, chunks: Iterable<string>): void {
  if (output) writeFile(output, chunks);
  else print(chunks);
}

function* reporting(
  chunks: Iterable<string>,
  expected: number,
  report: (fraction: number) => void,
): Generator<string> {
  let done = 0;
  for (const chunk of chunks) {
    yield chunk;
    report(Math.min(0.99, ++done / expected));
  }
  report(1);
}
