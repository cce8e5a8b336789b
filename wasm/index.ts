// AssemblyScript. The entry point of the embedded binary; `deno task build:wasm` compiles it.
export { integrateModes } from "./kernel";
export { evaluate, halve, multiply, propagate, rebase, tails } from "./series";
export { applyMatrix, factorSystem, solveSystem } from "./linear";
