/**
 * Builds wasm/ into the module that embeds it. With --check, fails if that module is out of date.
 */
import { assemble } from "./assemble.ts";

const TARGET = new URL("../src/numerics/wasm_binaries.ts", import.meta.url);

async function constant(name: string, fused: boolean): Promise<string> {
  const base64 = btoa(String.fromCharCode(...await assemble("wasm/index.ts", fused)));
  return `export const ${name}: string =\n  "${base64}";\n`;
}

const text = "// Generated from wasm/ by `deno task build:wasm`. Do not edit.\n" +
  await constant("FUSED_BINARY", true) + await constant("PLAIN_BINARY", false);

if (!Deno.args.includes("--check")) {
  await Deno.writeTextFile(TARGET, text);
} else if (text !== await Deno.readTextFile(TARGET)) {
  console.error("The embedded WebAssembly does not match wasm/. Run `deno task build:wasm`.");
  Deno.exit(1);
}
