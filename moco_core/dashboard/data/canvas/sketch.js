// The drawing as plain data, its edits, and undo. Nothing here touches the page.

const MOST_UNDO_STEPS = 200;

class History {
  constructor(sketch) {
    this.sketch = sketch;
    this.past = [];
    this.future = [];
    this.lastGroup = null;
  }

  // Edits in a row that share a group, such as keystrokes in one box, are undone together.
  edit(change, group = null) {
    const next = structuredClone(this.sketch);
    const made = change(next);
    if (group === null || group !== this.lastGroup) {
      this.past = [...this.past.slice(1 - MOST_UNDO_STEPS), this.sketch];
    }
    Object.assign(this, { sketch: next, future: [], lastGroup: group });
    return made;
  }

  undo() {
    this.step(this.past, this.future);
  }

  redo() {
    this.step(this.future, this.past);
  }

  step(from, to) {
    if (!from.length) return;
    to.push(this.sketch);
    Object.assign(this, { sketch: from.pop(), lastGroup: null });
  }
}

function freshId() {
  return `+${Math.random().toString(36).slice(2)}`;
}

function byId(items, id) {
  return items.find((item) => item.id === id);
}

function tidy(name) {
  return name.normalize("NFC").trim();
}

function firstUnused(taken, nameOf) {
  const names = new Set(taken.map((name) => name.toLowerCase()));
  for (let number = 0; ; number++) {
    if (!names.has(nameOf(number).toLowerCase())) return nameOf(number);
  }
}

function letters(number) {
  return (number >= 26 ? letters(Math.floor(number / 26) - 1) : "") + String.fromCharCode(65 + (number % 26));
}

function addNode(sketch, place) {
  const names = sketch.nodes.map((node) => node.name);
  const numbered = names.length > 0 && names.every((name) => /^\d+$/.test(name));
  const node = { id: freshId(), name: firstUnused(names, numbered ? (n) => String(n + 1) : letters), ...place };
  sketch.nodes.push(node);
  // So that there is a route to show before anyone has marked its ends.
  if (sketch.source === null) sketch.source = node.id;
  else if (sketch.target === null || sketch.targetFollows) sketch.target = node.id;
  return node.id;
}

function addEdge(sketch, tail, head) {
  const cells = Object.fromEntries(sketch.columns.map((column) => [column.id, column.numeric ? "1" : ""]));
  const edge = { id: freshId(), tail, head, cells };
  sketch.edges.push(edge);
  return edge.id;
}

function removeElement(sketch, id) {
  sketch.nodes = sketch.nodes.filter((node) => node.id !== id);
  sketch.edges = sketch.edges.filter((edge) => ![edge.id, edge.tail, edge.head].includes(id));
  sketch.terminals = sketch.terminals.filter((node) => node !== id);
  if (sketch.source === id) sketch.source = null;
  if (sketch.target === id) {
    const last = sketch.nodes.findLast((node) => node.id !== sketch.source);
    sketch.target = sketch.targetFollows && last ? last.id : null;
  }
}

function reverseEdge(sketch, id) {
  const edge = byId(sketch.edges, id);
  [edge.tail, edge.head] = [edge.head, edge.tail];
}

// Marking one end where the other is swaps the two.
function markEnd(sketch, end, id) {
  const other = end === "source" ? "target" : "source";
  if (sketch[other] === id) sketch[other] = sketch[end];
  sketch[end] = id;
  if (end === "target") sketch.targetFollows = false;
}

function toggleTerminal(sketch, id) {
  const others = sketch.terminals.filter((node) => node !== id);
  sketch.terminals = sketch.terminals.includes(id) ? others : [...others, id];
}

function addCriterion(sketch) {
  const taken = sketch.columns.map((column) => column.name);
  const name = firstUnused(taken, (n) => ["cost", "time", "risk"][n] ?? `criterion ${n + 1}`);
  const column = { id: freshId(), name, numeric: true };
  sketch.columns.push(column);
  for (const edge of sketch.edges) edge.cells[column.id] = "1";
  return column.id;
}

function removeCriterion(sketch, id) {
  sketch.columns = sketch.columns.filter((column) => column.id !== id);
  for (const edge of sketch.edges) delete edge.cells[id];
}

// The complaint about a new name, or "" when it will do.
function nameFault(name, others) {
  if (!name) return "Type a name.";
  return others.includes(name) ? "That name is taken. Choose another." : "";
}
