// The boxes in which names and values are typed: one beside the selected element, and the list of criteria.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text, title, onclick) {
  return element("button", { type: "button", textContent: text, title, ariaLabel: title, onclick });
}

// A name is taken over when the box is left, unless it is empty or another's.
function nameInput(board, value, ariaLabel, others, rename) {
  const input = element("input", { value, ariaLabel, maxLength: 200, className: "name" });
  const fit = () => (input.size = Math.max(3, Math.min(18, input.value.length)));
  fit();
  input.oninput = fit;
  input.onkeydown = (event) => {
    if (event.key === "Enter") board.select(null);
  };
  input.onchange = () => {
    const name = tidy(input.value);
    const fault = nameFault(name, others());
    if (fault) input.value = value;
    else board.edit((sketch) => rename(sketch, (value = name)));
    board.warn(fault);
  };
  return input;
}

function nodeEditor(board, { id, name }) {
  const others = () => board.sketch.nodes.filter((node) => node.id !== id).map((node) => node.name);
  const rename = (sketch, text) => (byId(sketch.nodes, id).name = text);
  const mark = (end) => () => {
    board.select(null);
    board.edit((sketch) => markEnd(sketch, end, id));
  };
  const ends = [button("Start", "Start here", mark("source")), button("End", "End here", mark("target"))];
  const [label, hint] = board.sketch.terminals.includes(id)
    ? ["No need", "No need to join this node"]
    : ["Must join", "Join only the nodes marked so"];
  const terminal = button(label, hint, () => {
    board.select(null);
    board.edit((sketch) => toggleTerminal(sketch, id));
  });
  return [
    nameInput(board, name, "Name of the node", others, rename),
    ...(board.hasEnds ? ends : []),
    ...(board.hasTerminals ? [terminal] : []),
    button("Delete", "Delete the node", () => board.removeSelected()),
  ];
}

function edgeEditor(board, { id, cells }, unasked) {
  const inputs = board.sketch.columns.map((column) => {
    const input = element("input", { value: cells[column.id], ariaLabel: column.name, maxLength: 200 });
    const keep = (text) => {
      if (text === byId(board.sketch.edges, id).cells[column.id]) return;
      board.edit((sketch) => (byId(sketch.edges, id).cells[column.id] = text), input);
    };
    let isTyped = false;
    // False to go on to the next box, true when the text has filled those, and null to stay.
    const handIn = () => {
      if (!isTyped) return false;
      const isVector = takeVector(board, id, column, tidy(input.value));
      if (isVector === false) keep(tidy(input.value));
      isTyped = isVector === null;
      if (isVector) {
        const { cells: now } = byId(board.sketch.edges, id);
        inputs.forEach((box, place) => (box.value = now[board.sketch.columns[place].id]));
      }
      return isVector;
    };
    input.oninput = () => {
      board.isEditing = isTyped = true;
      // What may still become a list of values waits until the box is left.
      if (!column.numeric || /^[-+]?\d*\.?\d+$/.test(input.value)) keep(tidy(input.value));
    };
    input.onchange = handIn;
    input.onfocus = () => input.select();
    input.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      const isVector = handIn();
      const next = inputs[inputs.indexOf(input) + 1];
      if (next && isVector === false) next.focus();
      else if (isVector !== null) board.select(null);
    };
    return input;
  });
  const labels = inputs.map((input) => {
    return element("label", { title: input.ariaLabel }, element("span", { textContent: input.ariaLabel }), input);
  });
  const reverse = button("⇄", "Reverse the edge", () => board.edit((sketch) => reverseEdge(sketch, id)));
  const remove = button("Delete", "Delete the edge", () => board.removeSelected());
  return unasked ? labels : [...labels, ...(board.sketch.directed ? [reverse] : []), remove];
}

function openEditor(board, unasked) {
  const [node, edge] = [board.sketch.nodes, board.sketch.edges].map((items) => byId(items, board.selected));
  board.editor.replaceChildren(...(node ? nodeEditor(board, node) : edge ? edgeEditor(board, edge, unasked) : []));
  placeEditor(board);
  const first = board.editor.querySelector("input");
  first?.focus({ preventScroll: true });
  first?.select();
}

function placeEditor(board) {
  const { editor, camera } = board;
  const anchor = screenPlaces(board).get(board.selected) ?? board.curves.get(board.selected)?.at(0.5);
  if (!anchor) return;
  const [width, height] = [editor.offsetWidth, editor.offsetHeight];
  const fitsBelow = anchor.y + board.radius + 6 + height < camera.height;
  const aside = (fitsBelow ? 1 : -1) * (board.radius + 6 + height / 2);
  const discs = [...screenPlaces(board).values()].map((p) => ({ ...p, width: 30, height: 30 }));
  const hidesNode = discs.some((disc) => overlaps(disc, { ...anchor, width, height }));
  const top = anchor.y - height / 2 + (hidesNode ? aside : 0);
  editor.style.left = `${Math.max(2, Math.min(camera.width - width - 2, anchor.x - width / 2))}px`;
  editor.style.top = `${Math.max(2, Math.min(camera.height - height - 2, top))}px`;
}

function listCriteria(board) {
  const criteria = board.sketch.columns.filter((column) => column.numeric);
  const chips = criteria.map(({ id, name }) => {
    const others = () => [...board.sketch.ends, ...board.sketch.columns.filter((c) => c.id !== id).map((c) => c.name)];
    const rename = (sketch, text) => (byId(sketch.columns, id).name = text);
    const remove = button("×", `Remove the criterion ${name}`, () => {
      board.select(null);
      board.edit((sketch) => removeCriterion(sketch, id));
      listCriteria(board);
    });
    const input = nameInput(board, name, "Name of the criterion", others, rename);
    input.title = "Click to rename. A unit goes in brackets: time (min)";
    return element("span", { className: "chip" }, input, criteria.length > 1 ? remove : "");
  });
  const add = button("+ Add", "Add a criterion", () => {
    board.select(null);
    board.edit(addCriterion);
    listCriteria(board);
    const input = [...board.criteria.querySelectorAll("input")].at(-1);
    input.focus();
    input.select();
  });
  board.criteria.replaceChildren(...chips, add);
}
