import { saveFile } from "./download.js";

/** @typedef {string | number | undefined} CsvCell */

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. @param {CsvCell} cell */
function written(cell) {
  if (typeof cell !== "string") {
    return String(cell ?? "");
  }
  const text = /^['\s]*[=+\-@]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * Offers a file to save. Its byte-order mark tells a spreadsheet that it is UTF-8.
 * @type {(name: string, rows: CsvCell[][]) => void}
 */
export function saveCsv(name, rows) {
  const text = rows.map((row) => `${row.map(written).join(",")}\r\n`).join("");
  saveFile(`${name}.csv`, "text/csv", `\uFEFF${text}`);
}
