function enlarged(part, scale, isSized = false) {
  if (scale === 1 || part === null || typeof part !== "object") return part;
  for (const [name, value] of Object.entries(part)) {
    if (isSized && typeof value === "number" && ["size", "width"].includes(name)) part[name] = value * scale;
    else enlarged(value, scale, /font$|^marker$|^line$/.test(name));
  }
  return part;
}

// Redraws in place. Streamlit's own chart is mounted anew for each figure, which blinks at every step.
export default function ({ data, parentElement, setTriggerValue }) {
  const box = parentElement.querySelector(".learn-figure");
  const { data: traces, layout } = enlarged(JSON.parse(data.figure), data.scale);
  const turn = (box.turn = (box.turn ?? 0) + 1);
  box.style.height = data.height;
  box.report = data.clickable ? (number) => setTriggerValue("click", { number }) : null;

  const draw = async () => {
    if (turn !== box.turn || !box.isConnected) return;
    if (!window.Plotly || !box.clientWidth) return void setTimeout(draw, 30);
    const { color, fontFamily } = getComputedStyle(box);
    layout.font = { color, family: fontFamily, size: 12 * data.scale, ...layout.font };
    layout.meta = { name: data.name };
    layout.dragmode = "zoom";
    if (data.scale > 1) {
      // A projector's panels are wide and low.
      Object.assign(layout.legend, { orientation: "v", x: 1, xanchor: "left", yanchor: "top" });
      layout.margin.t = 8;
    }
    const modeBarButtons = [["zoom2d", "pan2d", "resetScale2d"]];
    await window.Plotly.react(box, traces, layout, { displaylogo: false, modeBarButtons });
    if (box.sizer) return;
    box.sizer = new ResizeObserver(() => box.clientWidth && window.Plotly.Plots.resize(box));
    box.sizer.observe(box);
    box.on("plotly_click", ({ points }) => {
      if (typeof points[0]?.customdata === "number") box.report?.(points[0].customdata);
    });
  };
  draw();

  return () =>
    setTimeout(() => {
      if (box.isConnected) return;
      box.sizer?.disconnect();
      window.Plotly?.purge(box);
    });
}
