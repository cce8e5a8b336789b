import { PrimordialError, quoted } from "../errors.ts";

const WORD_PART = /\s+|"([^"]*)"|'([^']*)'|\\([\s"'])|([|<>;&`]|\$[({\w])|(["'])|([^])/g;

/**
 * The words of a command. Quotes group words; nothing is expanded, and what needs a shell is
 * refused.
 */
export function splitCommand(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (
    const [, double, single, escaped, shell, stray, plain] of `${command} `.matchAll(WORD_PART)
  ) {
    if (shell) {
      throw new PrimordialError(
        "command-refused",
        `The command has ${quoted(shell)}, but it runs with no shell, so pipes, redirects and ` +
          `variables do not work. Wrap it in a script, and name that.`,
      );
    }
    if (stray) {
      throw new PrimordialError(
        "syntax",
        `The command has a ${stray} that is never closed.`,
      );
    }
    const part = double ?? single ?? escaped ?? plain;
    if (part === undefined && word !== undefined) words.push(word);
    word = part === undefined ? undefined : (word ?? "") + part;
  }
  if (!words[0]) throw new PrimordialError("syntax", "The command is empty.");
  return words;
}
