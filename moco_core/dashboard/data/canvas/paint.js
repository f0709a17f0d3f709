// Paints the sketch as SVG. Users' text is only ever set as textContent.

const PARALLEL_GAP = 26;
const MOST_VALUES_SHOWN = 3;
const LABEL_SPOTS = [0.5, 0.4, 0.6, 0.32, 0.68];
const SHORTEST_LABELLED = 45;

function shape(tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

function clipped(text, most) {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

function nodeRadius(board) {
  const { nodes, edges } = board.sketch;
  if (nodes.length <= 15 || !edges.length) return 14;
  const places = screenPlaces(board);
  const lengths = edges.map((edge) => distance(places.get(edge.tail), places.get(edge.head)));
  return Math.max(3, Math.min(14, lengths.sort((a, b) => a - b)[lengths.length >> 1] / 5));
}

function screenPlaces({ sketch, camera }) {
  return new Map(sketch.nodes.map((node) => [node.id, camera.toScreen(node)]));
}

// For each edge: its path, its points, and the point and angle of its arrowhead.
function edgeCurves(board, radius) {
  const places = screenPlaces(board);
  const bundles = new Map();
  for (const edge of board.sketch.edges) {
    const pair = [edge.tail, edge.head].sort().join(" ");
    bundles.set(pair, [...(bundles.get(pair) ?? []), edge]);
  }
  const curves = new Map();
  for (const bundle of bundles.values()) {
    bundle.forEach((edge, place) => {
      const [tail, head] = [places.get(edge.tail), places.get(edge.head)];
      const bend = (place - (bundle.length - 1) / 2) * (edge.tail < edge.head ? 1 : -1) * (radius / 14);
      curves.set(edge.id, edge.tail === edge.head ? loop(tail, radius, place) : arc(tail, head, bend, radius));
    });
  }
  return curves;
}

function arc(tail, head, bend, radius) {
  const length = distance(tail, head) || 1;
  // Side by side, labels need more room than one above the other.
  const gap = PARALLEL_GAP * (1 + Math.abs(head.y - tail.y) / length);
  const control = {
    x: (tail.x + head.x) / 2 - ((head.y - tail.y) / length) * bend * gap * 2,
    y: (tail.y + head.y) / 2 + ((head.x - tail.x) / length) * bend * gap * 2,
  };
  const angle = Math.atan2(head.y - control.y, head.x - control.x);
  const tip = { x: head.x - radius * Math.cos(angle), y: head.y - radius * Math.sin(angle) };
  const path = `M${tail.x},${tail.y}Q${control.x},${control.y} ${head.x},${head.y}`;
  const along = (axis, t) => (1 - t) ** 2 * tail[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * head[axis];
  return { path, at: (t) => ({ x: along("x", t), y: along("y", t) }), tip, angle, length };
}

function loop({ x, y }, radius, place) {
  const reach = 3 * radius + 28 * (place + 1);
  const path = `M${x},${y}C${x - reach},${y - reach} ${x + reach},${y - reach} ${x},${y}`;
  return { path, at: () => ({ x, y: y - 0.75 * reach }), length: Infinity };
}

function edgeLine(board, edge, curve, radius) {
  const marks = [board.picked.has(edge.id) && "picked", board.selected === edge.id && "selected"];
  const attributes = { class: ["edge", ...marks.filter(Boolean)].join(" "), "data-id": edge.id };
  const line = shape("g", attributes);
  line.append(shape("path", { class: "reach", d: curve.path }), shape("path", { class: "line", d: curve.path }));
  if (board.sketch.directed && curve.tip) {
    const turn = `rotate(${(curve.angle * 180) / Math.PI}) scale(${Math.max(0.5, radius / 14)})`;
    const transform = `translate(${curve.tip.x},${curve.tip.y}) ${turn}`;
    line.append(shape("path", { class: "arrow", d: "M0,0L-12,-5L-12,5Z", transform }));
  }
  const cells = board.sketch.columns.map((column) => `${column.name}: ${edge.cells[column.id]}`);
  line.append(shape("title", {}, cells.join("\n")));
  return line;
}

function overlaps(a, b) {
  return Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;
}

// The objectives' values, slid along the edge to a free spot. A label with no room waits for a closer zoom.
function edgeLabel(board, edge, curve, taken) {
  if (curve.length < SHORTEST_LABELLED) return "";
  const criteria = labelledColumns(board);
  const values = criteria.slice(0, MOST_VALUES_SHOWN).map((column) => clipped(edge.cells[column.id] || "?", 8));
  const joint = values.some((value) => value.includes(",")) ? "; " : ", ";
  const text = [...values, ...(criteria.length > MOST_VALUES_SHOWN ? ["…"] : [])].join(joint);
  const spots = LABEL_SPOTS.map((share) => ({ ...curve.at(share), width: 5.6 * text.length + 2, height: 12 }));
  const spot = spots.find((box) => !taken.some((other) => overlaps(box, other)));
  if (!spot || !text) return "";
  taken.push(spot);
  const label = shape("g", { class: "values", "data-id": edge.id, transform: `translate(${spot.x},${spot.y})` });
  const backing = shape("rect", { x: -spot.width / 2 - 1, y: -7, width: spot.width + 2, height: 14, rx: 4 });
  label.append(backing, shape("text", {}, text));
  return label;
}

function nodeBoxes(node, { x, y }, radius) {
  const disc = { x, y, width: 2 * radius, height: 2 * radius };
  const name = { x, y: y + radius + 9, width: 6.3 * Math.min(16, node.name.length), height: 12 };
  return node.name.length > 3 ? [disc, name] : [disc];
}

function nodeShape(board, node, { x, y }, radius) {
  const { sketch, selected, hasEnds } = board;
  const end = hasEnds && ((sketch.source === node.id && "start") || (sketch.target === node.id && "end"));
  const isTerminal = board.hasTerminals && sketch.terminals.includes(node.id);
  const classes = ["node", end, isTerminal && "terminal", selected === node.id && "selected"].filter(Boolean).join(" ");
  const group = shape("g", { class: classes, "data-id": node.id, transform: `translate(${x},${y})` });
  const square = { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius, rx: 3 };
  group.append(end === "end" ? shape("rect", square) : shape("circle", { r: radius }));
  const fitsInside = node.name.length <= (radius >= 12 ? 3 : 2);
  if (radius >= 8) {
    const where = fitsInside ? { class: "inside" } : { class: "below", y: radius + 9 };
    group.append(shape("text", where, clipped(node.name, 16)));
  }
  if (end || isTerminal) group.append(shape("text", { class: "flag", y: -radius - 9 }, end || "join"));
  group.append(shape("title", {}, node.name));
  return group;
}

function paint(board) {
  const radius = (board.radius = nodeRadius(board));
  const places = screenPlaces(board);
  board.curves = edgeCurves(board, radius);
  const { nodes } = board.sketch;
  const edges = board.sketch.edges.toSorted((a, b) => board.picked.has(a.id) - board.picked.has(b.id));
  // In a thicket of edges nobody could tell which one a label belongs to.
  const isDense = edges.length > Math.max(40, 4 * nodes.length);
  board.svg.classList.toggle("dense", isDense);
  const taken = nodes.flatMap((node) => nodeBoxes(node, places.get(node.id), radius));
  const { from, to } = board.pendingEdge ?? {};
  board.svg.replaceChildren(
    ...edges.map((edge) => edgeLine(board, edge, board.curves.get(edge.id), radius)),
    from ? shape("path", { class: "pending", d: `M${from.x},${from.y}L${to.x},${to.y}` }) : "",
    ...(isDense ? [] : edges.toReversed()).map((edge) => edgeLabel(board, edge, board.curves.get(edge.id), taken)),
    ...nodes.map((node) => nodeShape(board, node, places.get(node.id), radius)),
  );
}
