// The findings side by side, over the values of a column: for fossils, pairs of taxa through time.

const MATRIX = { rows: 15, step: 30, cell: 19, label: 0.26, radius: 13 };

let matrixRows = MATRIX.rows;
/** @type {Map<Division, number>} The first value shown, where not all fit. */
const matrixStarts = new Map();

/** @param {Finding} f @param {Division} division @param {number[]} shown */
function matrixRow(f, division, shown) {
  const portions = portionsOf(f, division) ?? [], most = portions.reduce((x, p) => Math.max(x, p.count, p.expected), 1);
  const button = html("button", { type: "button", id: `row-${found.within.indexOf(division)}-${f.id}` }, ...claim(f, "bdi"));
  button.addEventListener("click", () => jumpTo(f));
  const cells = shown.map((place) => {
    const p = portions.find((other) => other.place === place);
    if (!p || p.count + p.expected === 0) return html("td", {});
    const text = `${valueName(division, place)}: seen ${whole(p.count)}, by chance ${rough(p.expected)}`;
    return html("td", { title: text }, svg("svg", { viewBox: "-14 -14 28 28", role: "img", "aria-label": text },
      svg("circle", { class: "disc", r: MATRIX.radius * Math.sqrt(p.count / most) }), svg("circle", { class: "ring", r: MATRIX.radius * Math.sqrt(p.expected / most) })));
  });
  return html("tr", { class: `${f.kind}${f === choices.open ? " chosen" : ""}` }, html("th", { scope: "row" }, button), ...cells);
}

/** Buttons for the values that do not fit. @param {Division} division @param {number} first @param {number} fit */
function pager(division, first, fit) {
  const total = division.values.length;
  if (total <= fit) return "";
  const buttons = [first - fit, first + fit].map((to, i) => {
    const button = html("button", { type: "button", class: "screen", id: `pager-${found.within.indexOf(division)}-${i}` }, i === 0 ? "Previous" : "Next");
    button.addEventListener("click", () => {
      matrixStarts.set(division, Math.max(0, Math.min(to, total - fit)));
      drawMatrices(button.id);
    });
    return button;
  });
  return html("p", { class: "controls" }, `Values ${whole(first + 1)} to ${whole(first + fit)} of ${whole(total)}.`, ...buttons);
}

/** @param {Division} division @param {number} index */
function matrixCard(division, index) {
  const divided = choices.view.filter((f) => f.id < division.portions.length), left = choices.view.length - divided.length;
  const room = (byId("matrices", HTMLElement).clientWidth - 20) * (innerWidth > 680 ? 1 - MATRIX.label : 1);
  const fit = Math.max(1, Math.min(division.values.length, Math.floor(room / MATRIX.cell))), first = Math.min(matrixStarts.get(division) ?? 0, division.values.length - fit);
  const shown = Array.from({ length: fit }, (_, i) => first + i);
  const upright = shown.some((place) => Math.max(textWidth(valueName(division, place)), 0.85 * textWidth(ageText(division, place))) > room / fit - 2);
  const heads = shown.map((place) => html("th", { scope: "col", title: valueName(division, place) },
    html("span", {}, html("bdi", {}, clipped(valueName(division, place), 125)), upright && room / fit < 34 ? "" : html("small", {}, ageText(division, place)))));
  return html("section", { class: "card" },
    html("h2", {}, division.ages ? "Through time, by " : "Side by side, by ", html("bdi", {}, division.column)),
    html("p", { class: "quiet" }, `A disc's area is the number of ${PLACES} where they were seen together, and its ring is what chance would give. Each row has its own scale.`,
      division.ages ? ` The oldest come first, by the mean age of their ${PLACES} in millions of years.` : ""),
    pager(division, first, fit),
    html("table", { class: `matrix${upright ? " upright" : ""}`, style: `--values:${fit}` },
      html("thead", {}, html("tr", {}, html("td", {}), ...heads)),
      html("tbody", {}, ...divided.slice(0, matrixRows).map((f) => matrixRow(f, division, shown)))),
    moreButton(`rows-${index}`, divided.length - matrixRows, MATRIX.step, "row", () => {
      const next = divided[matrixRows];
      matrixRows += MATRIX.step;
      drawMatrices(`row-${index}-${next.id}`);
    }),
    left > 0 ? html("p", { class: "notice" }, `To stay small, this page divides only its first ${counted(division.portions.length, "row")}, which leaves out ${whole(left)} of those in the list.`) : "");
}

/** @param {string} [focus] The id of what has the focus afterwards. */
function drawMatrices(focus) {
  byId("matrices", HTMLElement).replaceChildren(...(choices.view.length > 0 ? found.within.map(matrixCard) : []));
  if (focus) document.getElementById(focus)?.focus({ preventScroll: true });
}
