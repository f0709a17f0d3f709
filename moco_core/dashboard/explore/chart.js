// Updates one Plotly chart in place. Streamlit's own element mounts a new chart whenever the figure
// changes, which loses the zoom and takes seconds on a large front.

async function library() {
  while (!window.Plotly) await new Promise((resume) => setTimeout(resume, 30));
  return window.Plotly;
}

function themed(layout, chart) {
  const { color, fontFamily } = getComputedStyle(chart);
  return { ...layout, autosize: true, font: { ...layout.font, color, family: fontFamily } };
}

function isDark(chart) {
  const [red, green, blue] = getComputedStyle(chart).color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384;
}

async function draw(chart) {
  const Plotly = await library();
  if (!chart.isConnected) return;
  const { figure } = chart.wanted;
  const { shapes = [], ...layout } = themed(JSON.parse(figure.layout), chart);
  const former = chart.drawn;
  chart.drawn = { rest: JSON.stringify([layout, shapes.length]) + figure.data };
  if (chart.drawn.rest === former?.rest) {
    // At most the ring around the solution on show has moved. Asked to move a shape, Plotly would work
    // out every trace again; asked to restyle one, it only draws that shape, wherever it now is.
    for (const [place, shape] of shapes.entries()) {
      Object.assign(chart.layout.shapes[place], shape);
      await Plotly.relayout(chart, `shapes[${place}].opacity`, shape.opacity ?? 1);
    }
    return;
  }
  await Plotly.react(chart, JSON.parse(figure.data), { ...layout, shapes }, figure.config);
  if (former) return;
  chart.on("plotly_click", ({ points }) => {
    const row = points[0]?.customdata;
    if (row !== undefined) chart.wanted.report(Number(row));
  });
  chart.on("plotly_selected", (selection) => {
    if (!selection?.range) return;
    chart.wanted.brush(selection.range);
    // The next figure shows what is kept, so Plotly's own outline and dimming go.
    setTimeout(() => Plotly.update(chart, { selectedpoints: [null] }, { selections: [] }));
  });
  let width = chart.offsetWidth;
  new ResizeObserver(() => {
    if (chart.offsetWidth && chart.offsetWidth !== width) Plotly.Plots.resize(chart);
    width = chart.offsetWidth;
  }).observe(chart);
}

export default function ({ parentElement, data, setTriggerValue }) {
  const chart = parentElement.querySelector(".moco-chart");
  chart.style.height = `${data.height}px`;
  chart.wanted = {
    figure: data,
    report: (row) => data.clickable && setTriggerValue("clicked", row),
    brush: (box) => setTriggerValue("brushed", box),
  };
  // A change of theme does not run the page again, yet the figures' colours come from there.
  const dark = isDark(chart);
  const retheme = dark !== data.dark && dark !== chart.wasDark;
  chart.wasDark = dark;
  draw(chart).then(() => (data.announce || retheme) && setTriggerValue("loaded", true));
  // A browser allows only a few WebGL contexts, so a chart that has left the page gives its own back.
  return () => setTimeout(() => chart.isConnected || window.Plotly?.purge(chart));
}
