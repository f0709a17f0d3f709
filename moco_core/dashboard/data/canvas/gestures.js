// What the mouse, a finger and the keyboard do on the canvas.

// A hurried click moves the pointer a little.
const CLICK_SLACK = 8;

function pointOf(board, event) {
  const box = board.svg.getBoundingClientRect();
  return { x: event.clientX - box.left, y: event.clientY - box.top };
}

function nodeAt(board, point) {
  let [nearest, least] = [null, board.radius + 5];
  for (const [id, place] of screenPlaces(board)) {
    if (distance(place, point) < least) [nearest, least] = [id, distance(place, point)];
  }
  return nearest;
}

function click(board, { node, edge, start, wasEditing }) {
  if (node ?? edge) board.select(node ?? edge);
  // A click beside a box that the user was busy in only puts the box away.
  else if (board.tool === "draw" && !wasEditing && board.hasRoom()) {
    board.edit((sketch) => addNode(sketch, board.camera.placeAt(start)));
  }
}

function drag(board, gesture, point) {
  if (!gesture.node) board.camera.pan(point.x - gesture.last.x, point.y - gesture.last.y);
  else if (gesture.moves) {
    const move = (sketch) => Object.assign(byId(sketch.nodes, gesture.node), board.camera.placeAt(point));
    board.history.edit(move, gesture);
  } else board.pendingEdge = { from: screenPlaces(board).get(gesture.node), to: point };
  gesture.last = point;
  board.render();
}

function drop(board, gesture, point) {
  if (!gesture.node) return;
  if (gesture.moves) return board.changed();
  const head = nodeAt(board, point);
  const isInside = point.x > 0 && point.y > 0 && point.x < board.camera.width && point.y < board.camera.height;
  if (head === gesture.node) return board.select(head);
  if (!isInside || !board.hasRoom()) return;
  const join = (sketch) => addEdge(sketch, gesture.node, head ?? addNode(sketch, board.camera.placeAt(point)));
  board.select(board.edit(join), { unasked: true });
}

function listenToPointer(board) {
  const { svg } = board;
  let gesture = null;
  svg.parentElement.onpointerdown = (event) => {
    if (event.button > 1 || !event.isPrimary) return;
    if (board.question.contains(event.target)) return;
    board.isUntouched = false;
    const start = pointOf(board, event);
    // A box that opened by itself must not catch the next stroke of someone who draws on.
    const isForEditor = board.editor.contains(event.target) && (board.isEditing || !nodeAt(board, start));
    if (isForEditor) return void (board.isEditing = true);
    const pansOnly = event.button === 1;
    gesture = {
      start,
      last: start,
      node: pansOnly ? null : nodeAt(board, start),
      edge: event.target.closest("[data-id]")?.dataset.id,
      moves: board.tool === "move" || event.shiftKey,
      wasEditing: board.isEditing,
      dragged: pansOnly,
    };
    event.preventDefault();
    svg.setPointerCapture(event.pointerId);
    board.select(null);
  };
  svg.onpointermove = (event) => {
    if (!gesture || !event.isPrimary) return;
    const point = pointOf(board, event);
    gesture.dragged ||= distance(point, gesture.start) > CLICK_SLACK;
    if (gesture.dragged) drag(board, gesture, point);
  };
  svg.onpointerup = svg.onpointercancel = (event) => {
    if (!gesture || !event.isPrimary) return;
    const ended = gesture;
    gesture = board.pendingEdge = null;
    if (event.type === "pointercancel") {
      if (ended.moves) board.changed();
    } else if (ended.dragged) drop(board, ended, pointOf(board, event));
    else click(board, ended);
    board.render();
  };
  // Until the canvas has been clicked, the wheel scrolls the page as usual.
  const zoom = (event) => {
    if (!event.ctrlKey && !board.frame.matches(":focus-within")) return;
    event.preventDefault();
    board.camera.zoom(Math.exp(-Math.max(-100, Math.min(100, event.deltaY)) / 400), pointOf(board, event));
    board.render();
  };
  svg.addEventListener("wheel", zoom, { passive: false });
}

function listenToKeys(board) {
  board.frame.onkeyup = board.frame.onkeypress = (event) => event.stopPropagation();
  board.frame.onkeydown = (event) => {
    // Streamlit would take single letters for its own shortcuts.
    event.stopPropagation();
    const key = event.key.toLowerCase();
    if (key === "escape") return board.select(null);
    // A click opens a box with the focus in it. Until that is used, Delete is meant for what was clicked.
    const isTyping = event.target.tagName === "INPUT";
    const removes = key === "delete" ? !isTyping || board.isUntouched : key === "backspace" && !isTyping;
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      event.preventDefault();
      board.travel(key === "y" || event.shiftKey ? "redo" : "undo");
    } else if (removes) {
      event.preventDefault();
      board.removeSelected();
    }
  };
  const touch = () => (board.isUntouched = false);
  board.frame.addEventListener("keydown", (event) => event.key !== "Delete" && touch(), { capture: true });
  board.frame.addEventListener("input", touch);
  board.criteria.addEventListener("focusin", touch);
}
