// Each figure's pickers and drawing, kept in step with its section. The page starts here.

const MOST_LINES = 40;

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
  async update() {
    const { choices, rows } = choose(this.table, this.within, this.pickers, this.wanted);
    const width = this.layers.length ? this.drawing.clientWidth : 0;
    const state = JSON.stringify([width, choices.map(({ value }) => value)]);
    if (state === this.state) return;
    const { shown, omission } = extremes(rows, this.rankBy);
    const remarks = [
      omission,
      ...new Set(rows.map((row) => row.remark)),
      ...choices.map(({ picker, value }) => new Map(Object.entries(picker.remarks)).get(value)),
    ].filter(Boolean);
    Object.assign(this, { state, choices, shown, remarks });
    choices.forEach((choice, position) => fillMenu(this.menus[position], choice));
    this.node.querySelector(".remark").textContent = remarks.join(" ");
    if (this.layers.length) await this.drawChart(width);
    else drawTable(this.drawing, this.fields, this.shown);
  }

  async drawChart(width) {
    const rows = this.shown;
    const canvas = element("div", {});
    const drawn = await view(specification(this.report, this.layers, rows, width), canvas);
    const rowOf = (item) => (item?.tooltip == null ? undefined : rows[Number(item.tooltip)]);
    for (const type of ["pointermove", "pointerdown"]) {
      drawn.addEventListener(type, (event, item) => showTooltip(event, this.fields, rowOf(item)));
    }
    drawn.addEventListener("click", (event, item) => {
      const column = this.pickers.find((picker) => picker.highlights)?.column;
      if (column && rowOf(item)) this.pick(column, rowOf(item)[column]);
    });
    canvas.onmouseleave = () => showTooltip();
    canvas.setAttribute("aria-label", this.title);
    this.drawn?.finalize();
    this.drawn = drawn;
    this.drawing.replaceChildren(canvas);
  }

  save(format) {
    const chosen = this.choices
      .filter((choice) => isStated(choice) && !choice.picker.highlights)
      .map(({ picker, value }) => `${picker.label}: ${nameOf(picker, value)}`);
    const synthetic = "synthetic" in document.body.dataset ? "Synthetic data" : "";
    const halves = [chosen.slice(0, 3).join(" · "), chosen.slice(3).join(" · ")];
    const subtitle = [...halves, ...this.remarks, synthetic].filter(Boolean);
    const spec = specification(this.report, this.layers, this.shown, SAVED_WIDTH);
    return save(spec, this.name, this.title, subtitle, format);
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

async function start() {
  document.querySelectorAll("table").forEach(makeSortable);
  const report = await unpack(document.getElementById("packed").textContent);
  blank = (await window.vegaEmbed?.(element("div", {}), {}, { mode: "vega", logLevel: 1 }))?.view;
  const figures = [];
  let drawing = Promise.resolve();
  // One pass at a time, so that a slow chart cannot land on top of a later choice.
  const update = () => {
    document.body.setAttribute("aria-busy", "true");
    const pass = drawing.then(async () => {
      for (const figure of figures) await figure.update().catch(reportError);
      if (pass === drawing) document.body.setAttribute("aria-busy", "false");
    });
    drawing = pass;
  };
  for (const section of Object.values(report.sections)) {
    const wanted = new Map(Object.entries(section.opening));
    const pick = (column, value) => {
      wanted.set(column, value);
      update();
    };
    figures.push(...section.figures.map((each) => new Figure(report, each, wanted, pick)));
  }
  update();
  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(update, 150);
  });
  addEventListener("scroll", () => showTooltip(), { passive: true });
  addEventListener("beforeprint", () => {
    for (const details of document.querySelectorAll("details")) details.open = true;
  });
}

start();
