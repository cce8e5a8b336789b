/** CSV that may hold users' text. The only file that knows the CSV library. */
import Papa from "npm:papaparse@5.7.2";
import { parseNumber, plainLines, syntaxError } from "./text.ts";

/** One record on one line. Text that a spreadsheet would run as a formula is escaped. */
export function csvLine(cells: readonly (string | number | undefined)[]): string {
  const flat = cells.map((cell) =>
    typeof cell === "string" ? cell.replace(/\s*\n\s*|\r/g, " ") : cell ?? ""
  );
  return `${Papa.unparse([flat], { escapeFormulae: true })}\n`;
}

export function csvCells(line: string, delimiter = ","): string[] {
  return Papa.parse(line, { delimiter }).data[0] ?? [];
}

/**
 * Records under a header row. Commas, tabs or semicolons separate; with the last two, 0,5 is a
 * half.
 */
export function parseRecords(text: string): { keys: string[]; records: (string | number)[][] } {
  const all = plainLines(text).map((content, index) => ({ content, line: index + 1 }))
    .filter(({ content }) => /[^\s,;]/.test(content) && !/^sep=.$/.test(content));
  const lines = all.filter(({ content }) => !/^\s*#/.test(content));
  // numpy writes its header as a comment.
  const above = all[all.indexOf(lines[0]) - 1];
  if (above && /^\s*[-+.]?\d/.test(lines[0].content)) {
    lines.unshift({ ...above, content: above.content.replace("#", "") });
  }
  if (lines.length < 2) {
    throw syntaxError(lines[0]?.line ?? 1, "a row of names and a row of values are needed.");
  }
  const delimiter = [";", "\t"].find((mark) => lines[0].content.includes(mark)) ?? ",";
  const cellsAt = ({ content, line }: (typeof lines)[number]): string[] => {
    const { data, errors } = Papa.parse(content, { delimiter });
    if (errors.length > 0) throw syntaxError(line, `${errors[0].message}.`);
    const cells: string[] = data[0].map((cell: string) => cell.trim());
    while (cells.at(-1) === "") cells.pop();
    return cells;
  };
  const keys = cellsAt(lines[0]), twice = keys.find((key, i) => keys.indexOf(key) !== i);
  if (twice !== undefined) throw syntaxError(lines[0].line, `the column ${twice} stands twice.`);
  const records = lines.slice(1).map((row) => {
    const cells = cellsAt(row);
    if (cells.length !== keys.length || cells.includes("")) {
      throw syntaxError(
        row.line,
        `it has ${cells.filter(Boolean).length} values, but the header has ${keys.length} names.`,
      );
    }
    return cells.map((cell) =>
      parseNumber(delimiter === "," ? cell : cell.replace(",", ".")) ?? cell
    );
  });
  // pandas writes its index under an empty name.
  return keys[0] === ""
    ? { keys: keys.slice(1), records: records.map((record) => record.slice(1)) }
    : { keys, records };
}
