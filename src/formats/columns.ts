/** Columns of numbers, as spreadsheets, Fortran and people write them. */
import { PrimordialError, quoted } from "../errors.ts";
import { parseNumber, plainLines, syntaxError, unquoted } from "./text.ts";

export interface Columns {
  readonly columns: readonly number[][];
  /** The line of each row. */
  readonly lines: number[];
  /** The lines of words before the numbers, comments included, the nearest first. */
  readonly headers: readonly { readonly text: string; readonly line: number }[];
}

/** A spreadsheet's #VALUE! or #N/A is a damaged cell, not the start of a comment. */
const HASH = /#(?!N\/A|[A-Z/0]+[!?])/, COMMENT = new RegExp(`^(?:${HASH.source}|[%!]|//)`);
const NOT_FINITE = /^[-+]?(?:nan|inf|infinity)$/i;
const MAX_LINE_LENGTH = 10_000;

export function readColumns(text: string): Columns {
  const columns: number[][] = [], lines: number[] = [], marks = { ".": 0, ",": 0 };
  const headers: Columns["headers"][number][] = [];
  plainLines(text).forEach((whole, index) => {
    const content = whole.trim(), line = index + 1;
    if (content.length > MAX_LINE_LENGTH) {
      throw syntaxError(line, `it is longer than ${MAX_LINE_LENGTH} characters.`);
    }
    const comment = COMMENT.test(content), cells = comment ? [] : cellsOf(content);
    if (lines.length === 0 && (comment || ![cells, content.split(/[\s,;]+/)].some(looksLikeData))) {
      if (/[a-z]/i.test(content)) headers.push({ text: content.replace(/^[#%!/\s]+/, ""), line });
      return;
    }
    if (cells.length === 0) return;
    if (lines.length === 0) cells.forEach(() => columns.push([]));
    if (cells.length !== columns.length) {
      throw syntaxError(
        line,
        `it has ${cells.length} columns, but line ${lines[0]} has ${columns.length}.`,
      );
    }
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column], comma = cell.includes(",");
      const value = parseNumber(comma ? cell.replace(",", ".") : cell);
      if (value === undefined) {
        throw syntaxError(line, `${quoted(cell)} in column ${column + 1} is not a finite number.`);
      }
      if (comma) marks[","] ||= line;
      else if (cell.includes(".")) marks["."] ||= line;
      if (marks[","] && marks["."]) {
        throw syntaxError(
          line,
          `a comma (line ${marks[","]}) and a point (line ` +
            `${marks["."]}) both stand inside numbers, ` +
            `so it is unclear which is the decimal mark.`,
        );
      }
      columns[column].push(value);
    }
    lines.push(line);
  });
  if (lines.length < 2) {
    throw new PrimordialError(
      "syntax",
      `A table needs at least two rows of numbers; this has ${lines.length}.`,
    );
  }
  return { columns, lines, headers: headers.reverse() };
}

/** Whether the text ends in a row of numbers, as a table does and an .ini file does not. */
export function looksLikeTable(text: string): boolean {
  const rows = plainLines(text.slice(-4000)).map((line) => line.trim()).filter((line) =>
    line && !COMMENT.test(line)
  );
  return rows.slice(-5).some((row) =>
    cellsOf(row).length > 1 && looksLikeData(cellsOf(row)) && !row.includes("=")
  ) &&
    !rows.slice(-2).some((row) => row.includes("="));
}

/** A comma separates only where nothing else does; otherwise it is a decimal mark. */
export function cellsOf(line: string): string[] {
  const hash = line.search(HASH), content = hash < 0 ? line : line.slice(0, hash).trimEnd();
  let cells: string[];
  if (content.includes(";")) cells = content.split(";");
  else if (/^"[^"]*"\s*,|,\s*"[^"]*"$/.test(content)) cells = content.match(/"[^"]*"|[^,\s"]+/g)!;
  else if (content.includes(",") && (!/\s/.test(content) || /,\s|\s,|,$/.test(content))) {
    cells = content.split(",");
  } else cells = content.split(/\s+/);
  for (let i = 0; i < cells.length; i++) cells[i] = unquoted(cells[i].trim());
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** Half numbers or more: a damaged first row must be an error, and not pass for a title. */
function looksLikeData(cells: readonly string[]): boolean {
  const numeric = cells.filter((cell) =>
    NOT_FINITE.test(cell) || parseNumber(cell.replace(",", ".")) !== undefined
  );
  return numeric.length > 0 && 2 * numeric.length >= cells.length;
}

/** Makes the first column rise, whichever way the file had it. */
export function putInOrder({ columns, lines }: Omit<Columns, "headers">): void {
  const [first] = columns, direction = Math.sign(first[first.length - 1] - first[0]);
  for (let i = 1; i < first.length; i++) {
    if (first[i] === first[i - 1]) {
      throw syntaxError(lines[i], `${first[i]} repeats line ${lines[i - 1]}.`);
    }
    if (Math.sign(first[i] - first[i - 1]) !== direction) {
      throw syntaxError(
        lines[i],
        `${first[i]} is out of order: the first column must rise, or fall, throughout.`,
      );
    }
  }
  if (direction < 0) { for (const column of [...columns, lines]) column.reverse(); }
}
