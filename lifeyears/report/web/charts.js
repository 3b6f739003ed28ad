// A figure's Vega-Lite chart: fitted to its width, with tooltips, and saved as a picture.

const SAVED_WIDTH = 760;
const CHARACTER_WIDTH = 6.2;

/** The layers with their data. Each row carries its number, by which a tooltip finds it again. */
function specification(report, layers, rows, width) {
  const isMap = layers.some((layer) => layer.projection);
  const isRanked = layers.some((layer) => layer.encoding?.y?.type === "nominal");
  return {
    layer: layers.map((layer) => withChosenAxis(layer, rows[0])),
    width,
    height: isRanked ? undefined : isMap ? 0.47 * width + 70 : Math.min(400, 130 + 0.6 * width),
    autosize: { type: isRanked ? "fit-x" : "fit", contains: "padding" },
    config: { ...report.config, axisYDiscrete: { ...report.config.axisYDiscrete, ...fitted(width) } },
    datasets: { rows: rows.map((row, number) => ({ ...row, row: number })), world: report.world },
  };
}

/** Where a picker chooses what the x axis measures, the rows bring its title and scale. */
function withChosenAxis(layer, { axis_title, is_logged }) {
  const copy = structuredClone(layer);
  const x = copy.encoding?.x;
  if (!axis_title || !x?.axis) return copy;
  x.axis.title = is_logged ? `${axis_title}, log scale` : axis_title;
  if (is_logged) x.scale = { ...x.scale, type: "log", zero: undefined };
  return copy;
}

/** A ranked chart's labels get part of its width, and a long one breaks into two lines. */
function fitted(width) {
  const labelLimit = 0.44 * width;
  const most = Math.floor(labelLimit / CHARACTER_WIDTH);
  const breaks = `length(datum.value) > ${most} && test(/^.{1,${most}} /, datum.value)`;
  const lines = `split(replace(datum.value, /^(.{1,${most}}) /, '$1\\n'), '\\n')`;
  return {
    labelLimit,
    labelExpr: `${breaks} ? ${lines} : datum.value`,
    labelOffset: { expr: `${breaks} ? -6 : 0` },
    labelLineHeight: 11,
  };
}

async function view(spec, container = element("div", {})) {
  const bare = { actions: false, defaultStyle: false, tooltip() {} };
  const options = { ...bare, mode: "vega-lite", renderer: "svg", logger: blank.logger() };
  return (await vegaEmbed(container, spec, options)).view;
}

function showTooltip(event, fields, row) {
  const tooltip = document.getElementById("tooltip");
  tooltip.hidden = !row;
  if (!row) return;
  const lines = fields
    .filter((field) => row[field.column] !== null)
    .flatMap((field) => [element("dt", {}, field.title), element("dd", {}, ...shown(field, row))]);
  tooltip.replaceChildren(element("dl", {}, ...lines));
  const { clientX, clientY } = event.changedTouches?.[0] ?? event;
  const room = document.documentElement.clientWidth - tooltip.offsetWidth - 8;
  const isLow = clientY + tooltip.offsetHeight + 24 > innerHeight;
  tooltip.style.left = `${Math.max(8, Math.min(clientX + 14, room))}px`;
  tooltip.style.top = `${isLow ? clientY - tooltip.offsetHeight - 14 : clientY + 14}px`;
}

/** A picture leaves the page behind, so it carries its own title and what the pickers chose. */
async function save(spec, name, title, subtitle, format) {
  const drawn = await view({ ...spec, title: { text: title, subtitle }, padding: 16 });
  const href = await drawn.toImageURL(format, format === "png" ? 3 : 1);
  element("a", { href, download: `${name}.${format}` }).click();
  drawn.finalize();
}
