// Ties the canvas to Streamlit.
//
// The browser owns the sketch and sends all of it after each edit. Python replaces it only by sending a
// new epoch: redrawing from Python's echo would lose the clicks that were made in the meantime.

const HINTS = {
  draw: "Click to add a node. Drag from a node to add an edge. Click a node or an edge to change it.",
  move: "Drag a node to move it, or the background to pan. While drawing, hold Shift to move a node.",
  typing: "Type the values, one a box or all at once as in 2, 8. Enter goes on, and Delete removes the edge.",
};

class Board {
  constructor(root) {
    const find = (selector) => root.querySelector(selector);
    Object.assign(this, { frame: find(".board"), svg: find("svg"), editor: find(".editor") });
    Object.assign(this, { criteria: find(".criteria"), hint: find(".hint"), oneWay: find(".one-way") });
    Object.assign(this, { question: find(".question"), isUntouched: false });
    Object.assign(this, { tool: "draw", selected: null, isEditing: false, warning: "" });
    this.buttons = Object.fromEntries([...root.querySelectorAll("button[name]")].map((b) => [b.name, b]));
    this.listenToToolbar();
    listenToPointer(this);
    listenToKeys(this);
    new ResizeObserver(() => this.render()).observe(this.svg);
  }

  // Kept on the window, so that undo and the view survive a visit to another tab or page.
  get memory() {
    return (window.mocoCanvas ??= { revision: 0 });
  }

  get history() {
    return this.memory.history;
  }

  get sketch() {
    return this.history.sketch;
  }

  get camera() {
    return this.memory.camera;
  }

  receive(data, send) {
    const { memory } = this;
    const isStale = memory.epoch !== data.epoch || !this.send;
    const { hasEnds, hasTerminals, most } = data;
    Object.assign(this, { send, hasEnds, hasTerminals, most, picked: new Set(data.picked) });
    this.unmeasured = new Set(data.unmeasured);
    this.frame.style.setProperty("--picked", data.pickColour);
    if (memory.generation !== data.generation) {
      Object.assign(memory, { history: new History(data.sketch), camera: new Camera(), needsFit: true });
      memory.reading = null;
    } else if (memory.epoch !== data.epoch) {
      this.history.edit((sketch) => Object.assign(sketch, data.sketch));
      memory.needsFit = true;
    } else if (isStale && memory.sent > data.revision) this.changed();
    if (memory.epoch !== data.epoch) memory.sent = 0;
    Object.assign(memory, { generation: data.generation, epoch: data.epoch });
    this.camera.stretch = this.sketch.stretch;
    if (isStale) {
      this.selected = null;
      this.editor.replaceChildren();
      this.question.replaceChildren();
      listCriteria(this);
    }
    this.frame.dataset.kept = data.revision >= memory.sent;
    this.render();
  }

  edit(change, group = null) {
    const made = this.history.edit(change, group);
    this.changed();
    return made;
  }

  changed() {
    const { memory } = this;
    this.warning = "";
    this.frame.dataset.kept = false;
    memory.sent = ++memory.revision;
    this.send("edit", { epoch: memory.epoch, revision: memory.sent, sketch: this.sketch });
    this.render();
  }

  travel(direction) {
    this.select(null);
    this.question.replaceChildren();
    this.history[direction]();
    this.changed();
    listCriteria(this);
  }

  select(id, { unasked = false } = {}) {
    // Taking the focus from a box makes it hand in what was typed.
    this.svg.focus({ preventScroll: true });
    Object.assign(this, { selected: id, isEditing: id !== null && !unasked, isUntouched: id !== null });
    this.render();
    openEditor(this, unasked);
  }

  removeSelected() {
    const id = this.selected;
    this.select(null);
    if (id !== null) this.edit((sketch) => removeElement(sketch, id));
  }

  hasRoom() {
    const isFull = Math.max(this.sketch.nodes.length, this.sketch.edges.length) >= this.most;
    if (isFull) this.warn(`A drawing holds up to ${this.most} nodes and as many edges. Go on in the table.`);
    return !isFull;
  }

  warn(warning) {
    this.warning = warning;
    this.render();
  }

  listenToToolbar() {
    const actions = {
      draw: () => (this.tool = "draw"),
      move: () => (this.tool = "move"),
      undo: () => this.travel("undo"),
      redo: () => this.travel("redo"),
      out: () => this.camera.zoom(1 / 1.4),
      in: () => this.camera.zoom(1.4),
      fit: () => this.camera.fit(this.sketch.nodes),
    };
    for (const [name, act] of Object.entries(actions)) {
      this.buttons[name].onclick = () => {
        act();
        this.render();
      };
    }
    this.oneWay.onchange = () => this.edit((sketch) => (sketch.directed = this.oneWay.checked));
  }

  render() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (!width) return;
    Object.assign(this.camera, { width, height });
    if (this.memory.needsFit) this.camera.fit(this.sketch.nodes);
    this.memory.needsFit = false;
    paint(this);
    placeEditor(this);
    for (const tool of ["draw", "move"]) this.buttons[tool].ariaPressed = this.tool === tool;
    this.buttons.undo.disabled = !this.history.past.length;
    this.buttons.redo.disabled = !this.history.future.length;
    this.oneWay.checked = this.sketch.directed;
    Object.assign(this.frame.dataset, { tool: this.tool, empty: !this.sketch.nodes.length });
    this.hint.textContent = this.warning || HINTS[this.curves.has(this.selected) ? "typing" : this.tool];
    this.hint.classList.toggle("warning", Boolean(this.warning));
  }
}

export default function ({ parentElement, data, setStateValue }) {
  const frame = parentElement.querySelector(".board");
  frame.board ??= new Board(parentElement);
  frame.board.receive(data, setStateValue);
}
