// Fields as text, in tables that sort. Users' text only ever becomes a text node.

// An empty Vega view, which lends the tables its number formats.
let blank;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** A field's value in a row, followed by its interval if it has one. */
function shown(field, row) {
  const value = row[field.column];
  if (value === null) return ["–"];
  if (!field.format) return [String(value)];
  const format = blank.locale().format(field.format);
  if (field.least && value < field.least) return [`<${format(field.least)}`];
  const bounds = field.interval?.map((column) => row[column]) ?? [null];
  if (bounds.includes(null)) return [format(value)];
  const interval = `(${bounds.map(format).join(" to ")})`;
  return [format(value), " ", element("span", { className: "aside" }, interval)];
}

function drawTable(container, fields, rows) {
  const filled = fields.filter((field) => rows.some((row) => row[field.column] !== null));
  const look = (field) => ({ className: field.format ? "number" : "" });
  const head = element("tr", {}, ...filled.map((field) => element("th", look(field), field.title)));
  const body = element("tbody", {});
  for (const row of rows) {
    const cells = filled.map((field) => {
      const cell = element("td", look(field), ...shown(field, row));
      if (field.format) cell.dataset.value = row[field.column] ?? "";
      return cell;
    });
    body.append(element("tr", {}, ...cells));
  }
  const table = element("table", {}, element("thead", {}, head), body);
  makeSortable(table);
  container.replaceChildren(table);
}

function makeSortable(table) {
  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header, position) => {
    const sort = () => {
      const isAscending = header.getAttribute("aria-sort") !== "ascending";
      for (const other of headers) other.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", isAscending ? "ascending" : "descending");
      const [body] = table.tBodies;
      const order = (a, b) => compareCells(a.cells[position], b.cells[position], isAscending);
      for (const row of [...body.rows].sort(order)) body.append(row);
    };
    header.scope = "col";
    header.replaceChildren(element("button", {}, header.textContent));
    header.addEventListener("click", sort);
  });
}

/** Numbers sort by their unrounded values, and missing ones come last either way. */
function compareCells(a, b, isAscending) {
  const [first, second] = [a.dataset.value, b.dataset.value];
  if (first === "" || second === "") return (first === "") - (second === "");
  const order = first === undefined ? naturally(a.textContent, b.textContent) : first - second;
  return isAscending ? order : -order;
}

/** Rows as CSV. A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
function asCsv(columns, rows) {
  const cell = (value) => {
    if (typeof value !== "string") return String(value ?? "");
    const text = /^[\s]*[=+\-@＝＋－＠]|^[\t\r\n]/.test(value) ? `'${value}` : value;
    return `"${text.replaceAll('"', '""')}"`;
  };
  const head = columns.map(({ title }) => cell(title));
  const lines = [head, ...rows.map((row) => columns.map(({ value }) => cell(value(row))))];
  // The mark at the start tells Excel that the file is UTF-8.
  return `\ufeff${lines.map((line) => line.join(",")).join("\r\n")}\r\n`;
}
