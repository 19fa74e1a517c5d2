// Users' text reaches the page only through textContent and text nodes, so it can never become markup.

export const byId = (id) => document.getElementById(id);

/** An attribute whose value is a function is a listener, such as `click`. */
export function html(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

/** Leaves unchanged text alone, which keeps the reader's selection and a screen reader quiet. */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

const drawn = new Map();

/** Rebuilds a node's children, but only when the data behind them has changed. The focus goes by `data-key`. */
export function setChildren(id, data, draw) {
  const [parent, key] = [byId(id), JSON.stringify(data)];
  if (drawn.get(id) === key) return;
  drawn.set(id, key);
  const focused = parent.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  parent.replaceChildren(...draw());
  if (focused === undefined) return;
  const successor = [...parent.querySelectorAll('[data-key]')].find(({ dataset }) => dataset.key === focused);
  (successor ?? parent).focus({ preventScroll: true });
}

export function show(id, visible) {
  byId(id).hidden = !visible;
}

export function saveFile(nameParts, extension, content) {
  const name = nameParts.join('-').replace(/[^\p{L}\p{N}_-]+/gu, '_');
  const href = URL.createObjectURL(new Blob([content]));
  html('a', { href, download: `${name.slice(0, 80)}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
