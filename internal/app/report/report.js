// Draws the report from its findings. Text enters the page only as text nodes.

/**
 * @typedef {{name: string, share: number, found: number, windows: number, documents: number,
 *   parts?: string[][], source?: string, passage?: string[]}} Item
 * @typedef {{corpus: string, documents: number, rule: string, minShare: number, maxDocuments: number, items: Item[]}} Page
 */

const pageSize = 50;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} tag @param {string} className @param {...(Node | string)} children */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {number} value */
const number = (value) => value.toLocaleString("en");

/** @param {number} value @param {string} noun */
const plural = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @param {number} share */
const percent = (share) => `${(100 * (share < 1 ? Math.min(share, 0.999) : share)).toFixed(1)}%`;

/** @type {Page} */
const page = JSON.parse(byId("findings").textContent ?? "");
const found = page.items.filter((item) => item.found > 0);

function drawTotals() {
  const common = page.maxDocuments > 0 ? ` Windows in over ${plural(page.maxDocuments, "document")} are ignored.` : "";
  byId("about").textContent =
    `The corpus is ${page.corpus}, with ${plural(page.documents, "document")}. An item is found if it shares ${page.rule} with one.${common}`;
  const bound = page.minShare || 0.5;
  /** @type {[string, string][]} */
  const totals = [
    ["items", number(page.items.length)],
    ["found", `${number(found.length)} (${percent(found.length / Math.max(1, page.items.length))})`],
    [`with a share of ${100 * bound}% or more`, number(found.filter((item) => item.share >= bound).length)],
    ["found in full", number(found.filter((item) => item.share === 1).length)],
  ];
  byId("totals").append(...totals.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value))));
}

function drawHistogram() {
  const counts = Array(10).fill(0);
  for (const item of found) counts[Math.min(9, Math.floor(10 * item.share))]++;
  for (const [tenth, count] of counts.entries()) {
    const bar = element("div", "bar");
    bar.style.height = `${(8 * count) / Math.max(1, ...counts)}rem`;
    byId("histogram").append(element("div", "", number(count), bar, `${10 * tenth}–${10 * tenth + 10}%`));
  }
}

/** @param {string} caption @param {string[][]} texts */
function figure(caption, texts) {
  const paragraphs = texts.map((pieces) => element("p", "", ...pieces.map((text, i) => (i % 2 ? element("mark", "", text) : text))));
  return element("figure", "", element("figcaption", "", caption), ...paragraphs);
}

/** @param {Item} item */
function article(item) {
  const windows = `${number(item.found)} of ${plural(item.windows, "window")}`;
  const facts = element("span", "facts", `${percent(item.share)}, ${windows}, in ${plural(item.documents, "document")}`);
  const made = element("article", "", element("h3", "", item.name, facts));
  if (item.parts)
    made.append(element("div", "pair", figure("The item", item.parts), figure(`From document ${item.source}`, [item.passage ?? []])));
  return made;
}

let matching = page.items;

// Only a page of items is in the document at first, which keeps a long report quick.
function showMore() {
  const list = byId("items");
  list.append(...matching.slice(list.childElementCount, list.childElementCount + pageSize).map(article));
  byId("shown").textContent = `Showing ${number(list.childElementCount)} of ${plural(matching.length, "item")}.`;
  byId("more").hidden = list.childElementCount === matching.length;
}

byId("filter").addEventListener("input", (event) => {
  const wanted = /** @type {HTMLInputElement} */ (event.target).value.toLowerCase();
  matching = page.items.filter((item) => `${item.name}\n${item.source ?? ""}`.toLowerCase().includes(wanted));
  byId("items").replaceChildren();
  showMore();
});
byId("more").addEventListener("click", showMore);
drawTotals();
drawHistogram();
showMore();
