// `deno task interop`: real CLASS, CAMB and Cobaya take our output. Each example checks its own
// result.
import { outputOf, withPython } from "../tools/python.ts";
import { ROOT } from "./support/helpers.js";

await withPython(["classy", "camb", "cobaya"], async (python) => {
  for (const name of ["class", "camb", "cobaya"]) {
    console.log(
      (await outputOf(python, ["-B", `${ROOT}examples/interop/with_${name}.py`], {
        DENO: Deno.execPath(),
      })).trim(),
    );
  }
});
