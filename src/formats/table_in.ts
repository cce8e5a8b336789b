/** What the columns of a table mean. */
import { quoted } from "../errors.ts";
import type { PotentialTable } from "../model/types.ts";
import { type Component, knownComponent, pairOf } from "../spectrum/components.ts";
import type { FullTable } from "../spectrum/external.ts";
import { cellsOf, type Columns, putInOrder, readColumns } from "./columns.ts";
import { syntaxError } from "./text.ts";

const SYNONYMS: Record<string, string> = {
  s: "scalar",
  r: "scalar",
  zeta: "scalar",
  t: "tensor",
  h: "tensor",
};

export function parsePowerTable(text: string): FullTable {
  const table = readColumns(text), { columns: [k, ...powers], lines } = table;
  const names = namesOf(table);
  putInOrder(table);
  const nonPositive = k.findIndex((value) => value <= 0);
  if (nonPositive >= 0) {
    throw syntaxError(lines[nonPositive], `k must be above 0, not ${k[nonPositive]}.`);
  }
  names.forEach((name, column) => {
    const row = pairOf(name) ? -1 : powers[column].findIndex((power) => power <= 0);
    if (row >= 0) {
      throw syntaxError(lines[row], `P_${name} must be above 0, not ${powers[column][row]}.`);
    }
  });
  const { scalar, tensor, ...others } = Object.fromEntries(
    names.map((name, column) => [name, powers[column]]),
  );
  return { k, scalar, tensor, others };
}

/** The columns after k: by the header's names if it has ours, else scalar and then tensor. */
function namesOf({ columns, lines, header }: Columns): Component[] {
  if (columns.length < 2) throw syntaxError(lines[0], "a table needs a column of k and one of P.");
  if (header) {
    if (/\bh\s*(\/\s*Mpc|Mpc\s*\^?\s*[{(]?-1)/i.test(header.text)) {
      throw syntaxError(header.line, "k is in h/Mpc here, but must be in 1/Mpc. Multiply it by h.");
    }
    const labels = cellsOf(
      header.text.replace(/\s*(\[[^[\]]*\]|\([^()]*\))|\b\d+:/g, "").replace(/,/g, ";"),
    );
    const named = labels.map((label) => label.toLowerCase().replace(/^p_?/, ""))
      .map((name) => knownComponent(Object.hasOwn(SYNONYMS, name) ? SYNONYMS[name] : name)).slice(
        1,
      );
    if (labels.length === columns.length) {
      const odd = labels.find((label, i) =>
        /^(ln|log)|err|sigma/i.test(label) || (i > 0 && label === "k")
      );
      if (odd) {
        throw syntaxError(
          header.line,
          `the columns must be k, P_scalar and perhaps P_tensor, but one is ${quoted(odd)}.`,
        );
      }
      const complete = named.includes("scalar") && new Set(named).size === named.length &&
        named.every((name) => name && (pairOf(name) ?? []).every((part) => named.includes(part)));
      if (complete) return named as Component[];
      if (named[0] && named[0] !== "scalar") {
        throw syntaxError(header.line, "there is no column P_scalar.");
      }
    }
  }
  if (columns.length <= 3) return (["scalar", "tensor"] as const).slice(0, columns.length - 1);
  throw syntaxError(
    lines[0],
    `it has ${columns.length} columns, where k, P_scalar and perhaps P_tensor are expected. ` +
      `With decimal commas, separate the columns by semicolons.`,
  );
}

export function parsePotentialTable(text: string): PotentialTable {
  const table = readColumns(text), { columns, lines } = table;
  if (columns.length !== 2) {
    throw syntaxError(lines[0], `it has ${columns.length} columns, where phi and V are expected.`);
  }
  putInOrder(table);
  return { phi: columns[0], V: columns[1] };
}
