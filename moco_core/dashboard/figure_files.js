// Saves the charts that are on the page as PNG or SVG. The browser draws them: the server needs none.

// A panel beside two others is too cramped for a slide.
const [LEAST_WIDTH, LEAST_HEIGHT] = [520, 420];

function backgroundOf(chart) {
  return getComputedStyle(chart.closest(".stApp") ?? document.body).backgroundColor;
}

function chartsOnPage() {
  return [...document.querySelectorAll(".js-plotly-plot")].filter((chart) => chart.offsetWidth && chart.data);
}

function nameOf(chart, place) {
  return chart.layout.meta?.name ?? `Figure ${place + 1}`;
}

// For slides: no marks that are only there to be hovered, no empty groups, and none of the page's classes.
function cleaned(svg) {
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  for (const part of root.querySelectorAll("*")) {
    const { fillOpacity, strokeOpacity, strokeWidth, stroke, fill } = part.style;
    const isUnstroked = !stroke || strokeOpacity === "0" || parseFloat(strokeWidth) === 0;
    if ((fillOpacity === "0" || fill === "none") && isUnstroked) part.remove();
    for (const name of ["pointer-events", "cursor", "text-shadow"]) part.style.removeProperty(name);
    for (const name of part.getAttributeNames()) {
      if (/^(class$|data-|pointer-events$)/.test(name) || !part.getAttribute(name)) part.removeAttribute(name);
    }
  }
  for (const group of [...root.querySelectorAll("g, defs, path:not([d])")].reverse()) {
    if (!group.children.length) group.remove();
  }
  root.removeAttribute("class");
  return new XMLSerializer().serializeToString(root);
}

async function save(chart, format, filename, holder) {
  const layout = { ...structuredClone(chart.layout), paper_bgcolor: backgroundOf(chart) };
  // The page's own font is on few machines.
  if (format === "svg") layout.font = { ...layout.font, family: "Helvetica, Arial, sans-serif" };
  const [width, height] = [Math.max(LEAST_WIDTH, chart.offsetWidth), Math.max(LEAST_HEIGHT, chart.offsetHeight)];
  const size = { width, height, scale: format === "png" ? 3 : 1 };
  const image = await window.Plotly.toImage({ data: chart.data, layout }, { format, ...size, imageDataOnly: true });
  const content = format === "png" ? Uint8Array.from(atob(image), (byte) => byte.charCodeAt(0)) : cleaned(image);
  const href = URL.createObjectURL(new Blob([content]));
  // Clicked inside the menu, since a click elsewhere would close it.
  const link = holder.appendChild(Object.assign(document.createElement("a"), { href, download: `${filename}.${format}` }));
  link.click();
  link.remove();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function row(chart, place, stem) {
  const line = document.createElement("div");
  const name = nameOf(chart, place);
  line.append(Object.assign(document.createElement("span"), { textContent: name }));
  for (const format of ["png", "svg"]) {
    const button = Object.assign(document.createElement("button"), { textContent: format.toUpperCase() });
    button.ariaLabel = `${name} as ${format.toUpperCase()}`;
    button.onclick = () => save(chart, format, `${stem}-${name.toLowerCase().replace(/\W+/g, "-")}`, line);
    line.append(button);
  }
  return line;
}

export default function ({ parentElement, data }) {
  const list = parentElement.querySelector(".figures");
  let listed = [];
  const refresh = () => {
    const charts = chartsOnPage();
    if (charts.length === listed.length && charts.every((chart, place) => chart === listed[place])) return;
    listed = charts;
    list.replaceChildren(...charts.map((chart, place) => row(chart, place, data.stem)));
  };
  refresh();
  // Charts load after the page, and are replaced when the view changes.
  const timer = setInterval(refresh, 300);
  return () => clearInterval(timer);
}
