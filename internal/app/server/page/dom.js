// Text from the collection enters the page only through these, as text nodes.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function typed(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} id @returns {HTMLElement} */
export const byId = (id) => typed(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * Returns a link that takes its step within the page, unless it is opened in another tab.
 * @param {string} address
 * @param {() => void} step
 * @param {(Node | string)[]} children
 * @returns {HTMLAnchorElement}
 */
export function stepLink(address, step, ...children) {
  const link = element("a", "", ...children);
  link.href = address;
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    step();
  };
  return link;
}

/** @param {number} value @returns {string} */
export const number = (value) => value.toLocaleString("en");

/** @param {number} count @param {string} noun @returns {string} */
export const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text @returns {string} */
export function quote(text) {
  const characters = [...text];
  return `“${characters.slice(0, 60).join("")}${characters.length > 60 ? "…" : ""}”`;
}

/** @param {Uint8Array} bytes @returns {string} */
export const decode = (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);

/**
 * Returns a text with some spans marked. Offsets count bytes, so it is cut as bytes. Spans that overlap are joined.
 * @param {Uint8Array} bytes
 * @param {{start: number, end: number, current?: boolean}[]} spans in order
 * @returns {(Node | string)[]}
 */
export function marked(bytes, spans) {
  /** @type {(Node | string)[]} */
  const nodes = [];
  let done = 0;
  /** @type {HTMLElement | undefined} */
  let mark;
  for (const { start, end, current } of spans) {
    if (end <= 0 || start >= bytes.length) continue;
    if (!mark || start >= done) {
      mark = element("mark", "");
      nodes.push(decode(bytes.subarray(done, Math.max(0, start))), mark);
      done = Math.max(0, start);
    }
    mark.append(decode(bytes.subarray(done, Math.max(done, end))));
    if (current) mark.className = "current";
    done = Math.max(done, end);
  }
  return [...nodes, decode(bytes.subarray(done))];
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}
