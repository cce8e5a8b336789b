import { execFile } from "node:child_process";
import { messageOf, PrimordialError, printable } from "../errors.ts";
import { MAX_TABLE_BYTES, tooLarge } from "../formats/text.ts";

/** The end of a failed command's standard error that is shown. */
const SHOWN = 2000;

/** Runs a program with no shell, and returns what it prints. */
export function runProgram(
  [program, ...args]: readonly string[],
  seconds: number,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  const failed = (what: string, stderr = ""): PrimordialError =>
    new PrimordialError(
      "command-failed",
      printable(
        `The command ${program} ${what}.` +
          `${stderr.trim() && ` Its standard error:\n${stderr.trim()}`}`,
      ),
    );
  return new Promise((resolve, reject) => {
    const limits = {
      timeout: Math.ceil(1000 * seconds),
      maxBuffer: MAX_TABLE_BYTES,
      killSignal: "SIGKILL",
    } as const;
    try {
      execFile(
        program,
        args,
        { ...limits, signal, encoding: "buffer" },
        (error, stdout, stderr) => {
          if (!error) return resolve(stdout);
          if (signal?.aborted) return reject(signal.reason);
          if (error.code === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER") {
            return reject(tooLarge("The command's output", MAX_TABLE_BYTES));
          }
          const what = typeof error.code === "number"
            ? `exited with status ${error.code}`
            : error.killed
            ? `was stopped after its limit of ${seconds} s`
            : error.signal
            ? `was killed by ${error.signal}`
            : `could not start (` +
              `${error.code === "ENOENT" ? "there is no such program" : error.message})`;
          reject(failed(what, new TextDecoder().decode(stderr?.subarray(-SHOWN))));
        },
      ).stdin?.end();
    } catch (error) {
      reject(failed(`could not start (${messageOf(error)})`));
    }
  });
}
