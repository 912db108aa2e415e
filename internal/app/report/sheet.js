// Draws a report of tables and lists of cards. Text enters the page only as text nodes.

/**
 * @typedef {{caption: string, texts: string[][]}} Figure Every second piece of a text is marked.
 * @typedef {{title: string, facts: string, figures: Figure[]}} Card
 * @typedef {{title: string, note?: string, rows?: string[][], cards?: Card[]}} Section
 * @typedef {{title: string, about: string, sections: Section[]}} Sheet
 */

/** @param {string} tag @param {object} properties @param {...(Node | string)} children */
function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string[][]} rows */
function table(rows) {
  const lines = rows.map((row, i) => make("tr", {}, ...row.map((cell) => make(i ? "td" : "th", {}, cell))));
  const made = make("table", {});
  for (const line of lines) made.append(line);
  return make("div", { className: "scroll" }, made);
}

/** @param {Card} card */
function drawCard(card) {
  /** @param {string[]} pieces */
  const paragraph = (pieces) => make("p", {}, ...pieces.map((text, i) => (i % 2 ? make("mark", {}, text) : text)));
  const figures = card.figures.map((one) => make("figure", {}, make("figcaption", {}, one.caption), ...one.texts.map(paragraph)));
  const heading = make("h3", {}, card.title, make("span", { className: "facts" }, card.facts));
  return make("article", {}, heading, make("div", { className: "pair" }, ...figures));
}

// Only a page of cards is in the document at first, which keeps a long report quick.
/** @param {Card[]} cards */
function list(cards) {
  const pageSize = 25;
  const filter = /** @type {HTMLInputElement} */ (make("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter" }));
  const [shown, drawn, more] = [make("p", { className: "shown" }), make("div", {}), make("button", { type: "button" }, "Show more")];
  let matching = cards;
  const showMore = () => {
    drawn.append(...matching.slice(drawn.childElementCount, drawn.childElementCount + pageSize).map(drawCard));
    shown.textContent = `Showing ${drawn.childElementCount.toLocaleString("en")} of ${matching.length.toLocaleString("en")}.`;
    more.hidden = drawn.childElementCount === matching.length;
  };
  /** @type {string[] | undefined} */
  let texts;
  filter.addEventListener("input", () => {
    texts ??= cards.map((card) =>
      [card.title, card.facts, ...card.figures.flatMap((one) => [one.caption, ...one.texts.map((pieces) => pieces.join(""))])]
        .join("\n")
        .toLowerCase(),
    );
    matching = cards.filter((_, i) => texts?.[i]?.includes(filter.value.toLowerCase()));
    drawn.replaceChildren();
    showMore();
  });
  more.addEventListener("click", showMore);
  showMore();
  return make("div", {}, filter, shown, drawn, more);
}

/** @type {Sheet} */
const sheet = JSON.parse(document.getElementById("findings")?.textContent ?? "");
document.title = sheet.title;
document.body.append(make("h1", {}, sheet.title), make("p", { id: "about" }, sheet.about));
for (const section of sheet.sections) {
  const body = section.rows ? table(section.rows) : section.cards ? list(section.cards) : "None.";
  document.body.append(make("section", {}, make("h2", {}, section.title), make("p", { className: "shown" }, section.note ?? ""), body));
}

export {};
