// Turns the import form into a request.

/** The server takes 64 MiB in a request, and base64 makes bytes a third longer. */
const MOST_BYTES = 47 << 20;

/** @param {Blob} blob @returns {Promise<string>} */
const base64 = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,?/, ""));
    reader.onerror = () => reject(new Error("a file cannot be read; choose it again"));
    reader.readAsDataURL(blob);
  });

/** A log shrinks to a fifth, and the server knows gzip by its bytes. @param {File} file */
const packed = (file) =>
  /[.]gz$/i.test(file.name)
    ? file
    : new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob();

/** @type {(files: File[], areLogs: boolean) => Promise<{ name: string, contents: string }[]>} */
async function encoded(files, areLogs) {
  const all = [];
  let bytes = 0;
  for (const file of files) {
    const blob = areLogs ? await packed(file) : file;
    if ((bytes += blob.size) > MOST_BYTES) {
      throw new Error("that is more than one upload holds; choose fewer, or use fleettwin import");
    }
    all.push({ name: file.name, contents: await base64(blob) });
  }
  return all;
}

/** @type {(lines: string, key: "heading" | "unit") => object[]} */
const columnsIn = (lines, key) =>
  lines
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => {
      const [name = "", ...rest] = line.split("=");
      if (rest.length === 0) {
        throw new Error(`“${line}” needs the form name=${key}`);
      }
      return { name: name.trim(), [key]: rest.join("=").trim() };
    });

/** @type {(values: Record<string, string>, files: File[]) => Promise<object>} */
export async function importRequest(values, files) {
  const { kind, tail, dates, decimal, sheet, headings = "", units = "", start } = values;
  const columns = [...columnsIn(headings, "heading"), ...columnsIn(units, "unit")];
  const shared = { format: { dates, decimal, sheet, columns }, correction: "correct" in values };
  if (kind !== "recorder") {
    return { ...shared, file: (await encoded(files, false))[0] };
  }
  return {
    ...shared,
    tail,
    files: await encoded(files, true),
    ...(values.airborne_speed && { airborne_speed: Number(values.airborne_speed) }),
    ...(start && { start_time: `${start}:00Z` }),
  };
}
