/** Works out what the MODEL argument is, and reads it. */
import { naming, PrimordialError } from "../errors.ts";
import { iniEntries, interpret, type ParsedModel } from "../formats/ini.ts";
import type { ModelSource } from "../formats/model_json.ts";
import { decodeText, MAX_INI_BYTES, MAX_TABLE_BYTES } from "../formats/text.ts";
import { checkWritable, directoryOf, host, onFile, readAll, readFile } from "../host/files.ts";
import { suggestion } from "../model/spelling.ts";
import type { Model } from "../model/types.ts";
import type { ComputeOptions, KRange } from "../spectrum/options.ts";
import type { Spectrum } from "../spectrum/spectrum.ts";
import type { Arguments } from "./arguments.ts";
import { say } from "./terminal.ts";

export interface Loaded {
  readonly source: ModelSource;
  /** Where the model's own file lies, if it has one. */
  readonly directory?: string;
  /** The spectrum itself, if the file was a stored one. */
  readonly stored?: Spectrum;
}

export interface Task {
  readonly model: Model;
  readonly options: ComputeOptions;
  readonly verbosity: number;
}

export async function load(argument: string): Promise<Loaded> {
  if (argument === "-") {
    const bytes = onFile(
      "read",
      "standard input",
      () => readAll(host.stdin, "Standard input", MAX_TABLE_BYTES),
    );
    return fromBytes("Standard input", bytes);
  }
  if (
    /^\w+$/.test(argument) && onFile("read", argument, () => host.stat(argument))?.kind !== "file"
  ) {
    return fromCatalogue(argument);
  }
  const bytes = readFile(argument, /\.ini$/i.test(argument) ? MAX_INI_BYTES : MAX_TABLE_BYTES);
  return { ...await fromBytes(argument, bytes), directory: directoryOf(argument) };
}

async function fromCatalogue(name: string): Promise<Loaded> {
  const { catalogue } = await import("../model/catalogue.ts");
  if (!Object.hasOwn(catalogue, name)) {
    const hint = suggestion(name, [
      ...Object.keys(catalogue),
      "scan",
      "list",
      "lines",
      "background",
      "history",
    ]);
    throw new PrimordialError(
      "file",
      `There is no such file as ${name}, and no model of that name.${hint}`,
    );
  }
  const { objectSource } = await import("../formats/model_json.ts");
  return { source: objectSource(catalogue[name].model, catalogue[name].k) };
}

async function fromBytes(name: string, bytes: Uint8Array): Promise<Loaded> {
  const text = naming(name, () => decodeText(bytes, MAX_TABLE_BYTES));
  const data = /^\s*\{/.test(text) || !/\.ini$/i.test(name)
    ? (await import("./load_data.ts")).fromData(name, text)
    : undefined;
  if (data) return data;
  const entries = naming(name, () => iniEntries(decodeText(text, MAX_INI_BYTES)));
  return { source: (overrides, quiet) => naming(name, () => interpret(entries, overrides, quiet)) };
}

/** Joins a model to the command line's options, shows its notes, and checks the files to be written. */
export async function taskOf(
  parsed: ParsedModel,
  { directory }: Loaded,
  args: Arguments,
  range: KRange = {},
): Promise<Task> {
  const { model, k: own = {} } = parsed;
  parsed.notes.forEach((note) => say(`Note: ${note}`));
  const sampled = "count" in args.range || "perDecade" in args.range;
  const { count: _count, perDecade: _perDecade, ...ends } = own;
  const k = { ...sampled ? ends : own, ...range, ...args.range };

  const keep = [args.model, args.from ?? args.model];
  if (model.type === "external_Pk" || "potential_file" in model) {
    keep.push((await import("../api/inputs.ts")).inputFileOf(model, directory) ?? args.model);
  }
  for (const path of [args.output, args.plot]) {
    if (path === undefined) continue;
    checkWritable(
      path,
      directory === undefined ? keep.filter((kept) => kept !== args.model) : keep,
    );
    keep.push(path);
  }
  return {
    model,
    options: { ...args.options, k: Object.keys(k).length > 0 ? k : undefined, directory },
    verbosity: args.verbosity ?? (parsed.verbosity ? 2 : 1),
  };
}
