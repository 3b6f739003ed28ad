// The tables that packing.py wrote into the page, and the rows that a figure's pickers leave.

const naturally = new Intl.Collator("en", { numeric: true }).compare;
const MISSING = 255;
const TENS = Array.from({ length: 309 }, (_, power) => Number(`1e${power}`));

/** A script's line of JSON, and the bytes after it. */
async function unpack(script) {
  const characters = atob(script.textContent);
  const zipped = new Uint8Array(characters.length);
  for (let at = 0; at < zipped.length; at++) zipped[at] = characters.charCodeAt(at);
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = bytes.indexOf("\n".charCodeAt(0));
  return [JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))), bytes.subarray(end + 1)];
}

function tableOf([{ size, columns }, bytes]) {
  const wholeNumbers = () => {
    const numbers = new Array(size).fill(0);
    for (let shift = 0; shift < 32; shift += 8) {
      for (let row = 0; row < size; row++) numbers[row] |= bytes[row] << shift;
      bytes = bytes.subarray(size);
    }
    return numbers;
  };
  const column = (levels) => {
    if (levels) return wholeNumbers().map((code) => levels[code] ?? null);
    const digits = wholeNumbers();
    return wholeNumbers().map((places, row) => {
      if (places === MISSING) return null;
      return places < 0 ? digits[row] * TENS[-places] : digits[row] / TENS[places];
    });
  };
  return Object.fromEntries(Object.entries(columns).map(([name, levels]) => [name, column(levels)]));
}

async function readReport() {
  const [content] = await unpack(document.getElementById("content"));
  const tables = {};
  for (const script of document.querySelectorAll("script[data-table]")) {
    tables[script.dataset.table] = tableOf(await unpack(script));
  }
  return { ...content, tables };
}

/** The numbers of the rows that a figure's pickers choose among. */
function rowsWithin(table, { only, needs }) {
  const numbers = having(table, [...Object.values(table)[0].keys()], only);
  return numbers.filter((number) => needs.every((column) => table[column][number] !== null));
}

function having(table, numbers, values) {
  for (const [column, allowed] of Object.entries(values)) {
    const set = new Set(allowed);
    numbers = numbers.filter((number) => set.has(table[column][number]));
  }
  return numbers;
}

/**
 * Apply the pickers in turn. Each offers only the values that the earlier ones leave, so some
 * rows always remain; where the wanted value is not among them, the menu shows the one used.
 */
function choose(table, numbers, { pickers, part }, wanted) {
  const choices = pickers.map((picker) => {
    const column = table[picker.column];
    const options = inOrder([...new Set(numbers.map((number) => column[number]))], picker);
    const value = closest(options, wanted.get(picker.column));
    if (!picker.highlights) numbers = numbers.filter((number) => column[number] === value);
    return { picker, options, value, wanted: wanted.get(picker.column) };
  });
  const highlights = choices.filter(({ picker }) => picker.highlights);
  const columns = Object.entries(table);
  const rows = having(table, numbers, part).map((number) => {
    const row = Object.fromEntries(columns.map(([name, values]) => [name, values[number]]));
    row.is_chosen = highlights.every(({ picker, value }) => row[picker.column] === value);
    return row;
  });
  return { choices, rows };
}

function inOrder(options, picker) {
  const named = Object.keys(picker.names);
  const position = (value) => (named.includes(value) ? named.indexOf(value) : named.length);
  return options.sort((a, b) => position(a) - position(b) || naturally(a, b));
}

/** A number falls back on the nearest, or with none wanted the last; text on the first. */
function closest(options, wanted) {
  if (options.includes(wanted)) return wanted;
  if (typeof options[0] !== "number") return options[0];
  const distance = (option) => Math.abs(option - (wanted ?? options.at(-1)));
  return options.reduce((best, option) => (distance(option) < distance(best) ? option : best));
}

function nameOf(picker, value) {
  return Object.hasOwn(picker.names, value) ? picker.names[value] : String(value ?? "–");
}
