// Each figure's pickers and drawing, kept in step with its section.

const MOST_LINES = 60;
const PRINTED_WIDTH = 800;
// As in page.css.
const NARROW = "screen and (max-width: 52rem)";
const GAP = 48;
// The columns that say whose results a figure shows. Other menus only list what these leave.
const WHOSE = ["analysis", "source", "method", "poverty_line", "survey", "place", "area", "year", "sex"];

class Figure {
  /** `wanted` holds the section's choices by column, and `pick` changes one. */
  constructor(report, declared, wanted, pick) {
    Object.assign(this, declared, { report, wanted, pick });
    this.table = report.tables[declared.rows];
    this.within = rowsWithin(this.table, declared);
    this.node = document.getElementById(declared.name);
    this.drawing = this.node.querySelector(".drawing");
    this.menus = this.pickers.map((picker, position) => {
      const onchange = ({ target }) =>
        pick(picker.column, this.choices[position].options[target.selectedIndex]);
      const menu = element("select", { name: picker.column, onchange });
      this.node.querySelector(".pickers").append(element("label", {}, picker.label, menu));
      return menu;
    });
    for (const button of this.node.querySelectorAll(".save button")) {
      button.addEventListener("click", () => this.save(button.value));
    }
  }

  /** Draw again, if the choices or the width have changed. */
  async update(isForPrint) {
    const { choices, rows } = choose(this.table, this.within, this, this.wanted);
    const printed = PRINTED_WIDTH / (this.node.matches(".half") ? 2.1 : 1);
    const width = !this.layers.length ? 0 : isForPrint ? printed : this.width();
    const state = JSON.stringify([width, choices.map(({ value, wanted }) => [value, wanted])]);
    if (state === this.state) return;
    const { shown, omission } = extremes(rows, this.rankBy);
    const reword = rewording(choices.map((choice) => ofValue(choice, "rewording")));
    const remarks = [
      rows.length ? omission : "This figure has nothing to show for these choices.",
      ...choices.map(substitution),
      ...new Set(rows.map((row) => row.remark)),
      ...choices.map((choice) => ofValue(choice, "remarks")),
      this.node.dataset.thinning,
    ].filter(Boolean);
    // Rewording can give two fields one title, as when HALE is just life expectancy.
    const fields = this.fields
      .map((field) => ({ ...field, title: reword(field.title) }))
      .filter((field, at, all) => all.findIndex(({ title }) => title === field.title) === at);
    const key = shown.some((row) => row.lower != null) ? this.intervalKey : "";
    Object.assign(this, { state, choices, chosen: rows, shown, remarks, reword, key, named: fields });
    choices.forEach((choice, position) => fillMenu(this.menus[position], choice));
    this.node.querySelector("h3").textContent = reword(this.title);
    this.node.querySelector(".caption").textContent = `${reword(this.caption)} ${key}`;
    this.node.querySelector(".remark").textContent = remarks.join(" ");
    this.node.querySelector(".save").hidden = !rows.length;
    if (!rows.length) this.drawing.replaceChildren();
    else if (this.layers.length) await this.drawChart(fields, width);
    else drawTable(this.drawing, fields, shown);
  }

  /** A figure in a section that is out of sight is drawn too, so that the page prints whole. */
  width() {
    const main = document.querySelector("main");
    const whole = main.clientWidth - 2 * parseFloat(getComputedStyle(main).paddingLeft);
    const isHalf = this.node.matches(".half") && !matchMedia(NARROW).matches;
    return Math.floor(isHalf ? (whole - GAP) / 2 : whole);
  }

  async drawChart(fields, width) {
    const rows = this.shown;
    const canvas = element("div", {});
    const spec = specification(this.report, this.layers, rows, width, this.reword);
    const drawn = await view(spec, canvas);
    const rowOf = (item) => (item?.tooltip == null ? undefined : rows[Number(item.tooltip)]);
    for (const type of ["pointermove", "pointerdown"]) {
      drawn.addEventListener(type, (event, item) => showTooltip(event, fields, rowOf(item)));
    }
    drawn.addEventListener("click", (event, item) => {
      const column = this.pickers.find((picker) => picker.highlights)?.column;
      if (column && rowOf(item)) this.pick(column, rowOf(item)[column]);
    });
    canvas.onmouseleave = () => showTooltip();
    canvas.setAttribute("role", "img");
    canvas.querySelector("svg").ariaHidden = true;
    canvas.setAttribute("aria-label", `${this.reword(this.title)}. Its numbers can be saved as CSV.`);
    this.drawn?.finalize();
    this.drawn = drawn;
    this.drawing.replaceChildren(canvas);
  }

  /** Every chosen row, drawn or not, with what the pickers chose. */
  saveRows() {
    const chosen = this.choices
      .filter(({ picker, value }) => value !== null && !picker.highlights)
      .filter(({ picker }) => !this.named.some(({ column }) => column === picker.column))
      .map(({ picker, value }) => ({ title: picker.label, value: () => nameOf(picker, value) }));
    const fields = this.named.flatMap(({ column, title, interval }) => [
      [title, column],
      ...(interval?.map((bound, side) => [`${title}, ${side ? "upper" : "lower"} bound`, bound]) ?? []),
    ]);
    const filled = fields
      .filter(([, column]) => this.chosen.some((row) => row[column] !== null))
      .map(([title, column]) => ({ title, value: (row) => row[column] }));
    const synthetic = "synthetic" in document.body.dataset ? [{ title: "Data", value: () => "synthetic" }] : [];
    const file = new Blob([asCsv([...chosen, ...filled, ...synthetic], this.chosen)], { type: "text/csv" });
    element("a", { href: URL.createObjectURL(file), download: `${this.name}.csv` }).click();
  }

  save(format) {
    if (format === "csv") return this.saveRows();
    const chosen = this.choices
      .filter((choice) => isStated(choice) && !choice.picker.highlights)
      .map(({ picker, value }) => `${picker.label}: ${nameOf(picker, value)}`);
    const synthetic = "synthetic" in document.body.dataset ? "Synthetic data" : "";
    const subtitle = [chosen.join(" · "), this.key, ...this.remarks, synthetic].filter(Boolean);
    const spec = specification(this.report, this.layers, this.shown, SAVED_WIDTH, this.reword);
    return save(spec, this.name, this.reword(this.title), subtitle, format);
  }
}

/** A figure that lacks the chosen results must not pass others off for them. */
function substitution({ picker, value, wanted }) {
  if (!WHOSE.includes(picker.column) || wanted == null || value === null || wanted === value) return "";
  const instead = picker.highlights ? "highlights" : "shows";
  return `This figure has no results for “${nameOf(picker, wanted)}”, so it ${instead} “${nameOf(picker, value)}”.`;
}

/** What a picker declares for its chosen value, in `remarks` or `rewording`. */
function ofValue({ picker, value }, kind) {
  return Object.hasOwn(picker[kind], value) ? picker[kind][value] : undefined;
}

function rewording(replacements) {
  const pairs = Object.entries(Object.assign({}, ...replacements));
  const fitting = (word) => (_, at) => (at ? word : word[0].toUpperCase() + word.slice(1));
  return (text) => pairs.reduce((done, [old, word]) => done.replaceAll(old, fitting(word)), text);
}

/** A figure that has only one of its section's analyses must still say which it shows. */
function speakUp(figures) {
  const tables = [...new Set(figures.map((figure) => figure.table))];
  const isVaried = (column) => {
    const columns = tables.map((table) => table[column]).filter(Boolean);
    return columns.some((values) => values.some((value) => value !== columns[0][0]));
  };
  for (const picker of figures.flatMap((figure) => figure.pickers)) {
    picker.is_quiet &&= !isVaried(picker.column);
  }
}

function isStated({ picker, options, value }) {
  return options.length > 1 || !(picker.is_quiet || value === null);
}

function fillMenu(menu, choice) {
  const { picker, options, value } = choice;
  menu.replaceChildren(...options.map((option) => new Option(nameOf(picker, option))));
  menu.selectedIndex = options.indexOf(value);
  menu.disabled = options.length === 1;
  menu.parentElement.hidden = !isStated(choice);
}

/** Of more rows than a ranked chart has lines for, the highest and the lowest. */
function extremes(rows, column) {
  if (!column || rows.length <= MOST_LINES) return { shown: rows };
  const ranked = [...rows].sort((a, b) => b[column] - a[column]);
  const half = MOST_LINES / 2;
  return {
    shown: [...ranked.slice(0, half), ...ranked.slice(-half)],
    omission: `Only the ${half} highest and ${half} lowest of ${rows.length} are drawn.`,
  };
}
