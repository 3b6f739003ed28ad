// A figure's Vega-Lite chart: fitted to its width, with tooltips, and saved as a picture.

const SAVED_WIDTH = 760;
const PHONE_WIDTH = 375;
const CHARACTER_WIDTH = 6.2;

/** The layers with their data. Each row carries its number, by which a tooltip finds it again. */
function specification(report, layers, rows, width, reword) {
  const isMap = layers.some((layer) => layer.projection);
  const isRanked = layers.some((layer) => layer.encoding?.y?.type === "nominal");
  const height = isMap ? 0.47 * width + 70 : Math.min(400, 130 + 0.6 * width);
  return {
    layer: layers.map((layer) => withAxes(structuredClone(layer), rows, width, reword)),
    width,
    height: isRanked ? undefined : height,
    autosize: { type: isRanked ? "fit-x" : "fit", contains: "padding" },
    config: { ...report.config, axisYDiscrete: { ...report.config.axisYDiscrete, ...fitted(width) } },
    datasets: { rows: rows.map((row, number) => ({ ...row, row: number })), world: report.world },
  };
}

/** Titles, ticks and legends that depend on the rows or the width. A picked x axis is in the rows. */
function withAxes(layer, rows, width, reword) {
  const { x, y, color } = layer.encoding ?? {};
  if (color?.legend?.columns > 3 && width < PHONE_WIDTH) color.legend.columns = 2;
  for (const axis of [x?.axis, y?.axis]) if (axis?.title) axis.title = reword(axis.title);
  if (!x?.axis) return layer;
  const [{ axis_title, is_logged }] = rows;
  const values = [...new Set(rows.map((row) => row[x.field]))];
  if (axis_title) x.axis.title = is_logged ? `${axis_title} (log scale)` : axis_title;
  x.axis.title = wrapped(x.axis.title, (width - 50) / CHARACTER_WIDTH);
  if (is_logged) {
    x.scale = { ...x.scale, type: "log", zero: undefined };
    x.axis.values = roundNumbers(Math.min(...values), Math.max(...values), width / 60);
  }
  if (x.field === "year" && values.length <= 6) x.axis.values = values;
  return layer;
}

/** Ticks for a log scale: 1, 2, 5, 10 and so on, or only the tens where there are too many. */
function roundNumbers(low, high, most) {
  const ticks = (steps) => {
    const found = [];
    for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
      found.push(...steps.map((step) => Number(`${step}e${power}`)));
    }
    return found.filter((tick) => tick >= 0.95 * low && tick <= high);
  };
  const fitting = [[1, 2, 5], [1, 3], [1]].map(ticks).find((found) => found.length <= most);
  return fitting?.length > 1 ? fitting : undefined;
}

/** Text as lines of about so many characters. */
function wrapped(text, most) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < most) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

/** A ranked chart's labels get part of its width, and a long one breaks into two lines. */
function fitted(width) {
  const labelLimit = 0.36 * width;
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
  // Errors only: Vega warns of every layer that has no rows, as that of a missing interval has.
  const options = { ...bare, mode: "vega-lite", renderer: "svg", logLevel: 1 };
  // Vega-Lite warns of "fit-x" beside a line for each row, though it suits them, so it goes past it.
  const { autosize, ...rest } = spec;
  const patch = (compiled) => ({ ...compiled, autosize });
  return (await vegaEmbed(container, rest, { ...options, patch })).view;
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
  const lines = subtitle.flatMap((text) => wrapped(text, SAVED_WIDTH / CHARACTER_WIDTH - 10));
  const drawn = await view({ ...spec, title: { text: title, subtitle: lines }, padding: 16 });
  const href = await drawn.toImageURL(format, format === "png" ? 3 : 1);
  element("a", { href, download: `${name}.${format}` }).click();
  drawn.finalize();
}
