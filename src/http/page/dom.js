// Users' text reaches the page only through textContent and text nodes, so it can never become markup.

export const byId = (id) => document.getElementById(id);

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Leaves unchanged text alone, which keeps the reader's selection and a screen reader quiet. */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

const drawn = new Map();

/** Rebuilds a node's children, but only when the data behind them has changed. */
export function setChildren(id, data, draw) {
  const key = JSON.stringify(data);
  if (drawn.get(id) !== key) byId(id).replaceChildren(...draw());
  drawn.set(id, key);
}

export function show(id, visible) {
  byId(id).hidden = !visible;
}
