// Several values typed into one box, the way that an edge's label shows them.

const NUMBER = /^[-+−]?(\d+([.,]\d+)*|\.\d+)$/;
// A decimal comma, or groups of thousands.
const ALSO_ONE_NUMBER = /^[-+−]?(\d+,\d+|\d{1,3}([, ]\d{3})+(\.\d+)?)$/;

// The values in the text, or null unless it is a list of numbers.
function valuesIn(text) {
  const bare = text.replace(/^[([]\s*|\s*[)\]]$/g, "");
  const spaced = bare.split(/\s*[;|]\s*|\s*,\s+|\s+/);
  const values = spaced.length > 1 ? spaced : bare.split(",");
  return values.length > 1 && values.every((value) => NUMBER.test(value)) ? values : null;
}

function labelledColumns(board) {
  return board.sketch.columns.filter((column) => column.numeric && !board.unmeasured.has(column.id));
}

// Spreads a list of values over this column and those after it. True if it did, false if the text is no such
// list, and null if the list is too long.
function takeVector(board, edgeId, column, text) {
  const labelled = labelledColumns(board);
  const start = labelled.findIndex(({ id }) => id === column.id);
  const values = valuesIn(text);
  if (start < 0 || !values) return false;
  const columns = labelled.slice(start, start + values.length);
  const isAmbiguous = ALSO_ONE_NUMBER.test(text);
  const { memory } = board;
  if (isAmbiguous && (columns.length < values.length || memory.reading === "number")) return false;
  if (columns.length < values.length) {
    board.warn(`That is ${values.length} values, and there is room for ${columns.length}. + Add makes a criterion.`);
    return null;
  }
  const before = byId(board.sketch.edges, edgeId).cells;
  const spread = Object.fromEntries(columns.map(({ id }, place) => [id, values[place]]));
  const write = (cells) => board.edit((sketch) => Object.assign(byId(sketch.edges, edgeId)?.cells ?? {}, cells));
  write(spread);
  if (isAmbiguous && !memory.reading) {
    const asVector = columns.map(({ name }, place) => `${name} ${values[place]}`).join(" and ");
    const asNumber = Object.fromEntries(columns.map(({ id }) => [id, id === column.id ? text : before[id]]));
    askReading(board, text, asVector, `${column.name} ${text}`, () => write(asNumber));
  }
  return true;
}

// The answer holds for the rest of this drawing.
function askReading(board, text, asVector, asNumber, takeAsNumber) {
  const answer = (reading) => () => {
    board.memory.reading = reading;
    board.select(null);
    board.question.replaceChildren();
    if (reading === "number") takeAsNumber();
  };
  board.question.replaceChildren(
    element("span", { textContent: `Does “${text}” mean ${asVector}?` }),
    button("Yes", "Yes, several values", answer("vector")),
    button(`No, ${asNumber}`, "No, one number", answer("number")),
  );
}
