// A figure's Vega-Lite chart: fitted to its width, with tooltips, and saved as a picture.

const NARROW = 560;
const SAVED_WIDTH = 760;
const ERRORS_ONLY = 1; // Vega warns of every interval that is missing

/** The chart with its data. Each row carries its number, by which a tooltip finds it again. */
function specification(report, chart, rows, width) {
  const isNarrow = width < NARROW;
  const config = structuredClone(report.config);
  config.axisYDiscrete.labelLimit = width * 0.42;
  config.legend.symbolLimit = 12;
  if (isNarrow) config.legend.symbolDirection = "vertical";
  if (!rows[0].is_logged) {
    const unlogged = (key, value) => (key === "type" && value === "log" ? "linear" : value);
    chart = JSON.parse(JSON.stringify(chart), unlogged);
  }
  const aspect = chart.usermeta?.aspect;
  const height = aspect ? width * aspect + 40 : isNarrow ? 380 : 400;
  return {
    height,
    ...chart,
    width,
    autosize: { type: chart.height ? "fit-x" : "fit", contains: "padding" },
    config,
    datasets: { rows: rows.map((row, number) => ({ ...row, row: number })), world: report.world },
  };
}

async function view(spec, container = element("div", {}), mode = "vega-lite") {
  const bare = { actions: false, defaultStyle: false, tooltip() {} };
  const options = { ...bare, mode, renderer: "svg", logLevel: ERRORS_ONLY };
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
