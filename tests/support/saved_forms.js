import { Buffer } from "node:buffer";

/** One text in the forms that editors and old programs give it. */
export function savedForms(text) {
  const utf8 = (text) => Buffer.from(text), utf16 = (text) => Buffer.from(text, "utf16le");
  return Object.entries({
    "plain": utf8(text),
    "byte-order mark": utf8(`\ufeff${text}`),
    "UTF-16": utf16(`\ufeff${text}`),
    "UTF-16, big-endian": utf16(`\ufeff${text}`).swap16(),
    "UTF-16 with no mark": utf16(text),
    "Latin-1": Buffer.from(text, "latin1"),
    "Latin-1 with no-break spaces": Buffer.from(text.replaceAll(" ", "\u00a0"), "latin1"),
    "CRLF": utf8(text.replaceAll("\n", "\r\n")),
    "CR": utf8(text.replaceAll("\n", "\r")),
    "tabs": utf8(text.replaceAll(" ", "\t")),
    "no-break spaces": utf8(text.replaceAll(" ", "\u00a0")),
    "Unicode minus": utf8(text.replaceAll("-", "\u2212")),
    "Fortran exponents": utf8(text.replace(/(\d)e-/g, "$1D-")),
    "no final newline": utf8(text.trimEnd()),
  });
}
