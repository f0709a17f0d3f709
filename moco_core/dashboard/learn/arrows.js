// Reports every left and right arrow key since it was mounted, so that a later report makes up for a lost one.
const MOVES = { ArrowLeft: "<", ArrowRight: ">" };

export default function ({ parentElement, setStateValue }) {
  const mark = parentElement.querySelector(".learn-arrows") ?? listen(parentElement);
  mark.report = (presses) => setStateValue("presses", presses);
}

function listen(parent) {
  const mark = parent.appendChild(document.createElement("span"));
  mark.className = "learn-arrows";
  // The random start tells this list from that of an earlier mounting.
  let presses = `${Math.random()}:`;
  const pressed = (event) => {
    if (!mark.isConnected) return document.body.removeEventListener("keydown", pressed);
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!MOVES[event.key] || modified || event.target.closest("input, textarea, select, [role=slider]")) return;
    // The buttons' own shortcuts listen further up, and would step a second time.
    event.stopPropagation();
    event.preventDefault();
    mark.report((presses += MOVES[event.key]));
  };
  document.body.addEventListener("keydown", pressed);
  return mark;
}
