import asc from "npm:assemblyscript@0.28.20/asc";

const ROOT = new URL("../", import.meta.url);

/** Compiles an AssemblyScript file, named from the project's root, to WebAssembly with SIMD. */
export async function assemble(entry: string, fused: boolean): Promise<Uint8Array<ArrayBuffer>> {
  let binary = new Uint8Array();
  const { error, stderr } = await asc.main([
    entry,
    ...["--outFile", "out.wasm", "-O3", "--noAssert", "--runtime", "stub", "--initialMemory", "1"],
    ...["--enable", fused ? "simd,relaxed-simd" : "simd"],
  ], {
    readFile: (name: string) => Deno.readTextFile(new URL(name, ROOT)).catch(() => null),
    writeFile: (_name: string, contents: Uint8Array | string) => {
      if (typeof contents !== "string") binary = new Uint8Array(contents);
    },
    listFiles: () => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return binary;
}
