// The tables that packing.py wrote into the page, and the rows that a figure's pickers leave.

const naturally = new Intl.Collator("en", { numeric: true }).compare;

async function unpack(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { content, tables } = await new Response(stream).json();
  for (const table of Object.values(tables)) {
    for (const [name, { levels, codes, runs }] of Object.entries(table)) {
      if (!levels) continue;
      table[name] = [];
      codes.forEach((code, run) => {
        for (let left = runs[run]; left > 0; left--) table[name].push(levels[code] ?? null);
      });
    }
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
