// The findings, the choices that the reader has made, and the words for both.

/**
 * @typedef {object} FindingsData What findings.go writes.
 * @property {boolean} taxa Whether the transactions are localities.
 * @property {string[]} items
 * @property {{items: number[], more: number}[]} themes
 * @property {number[][]} findings Eight numbers each, and then the items; see Finding.
 * @property {{name: string, meaning: string}[]} measures
 * @property {(number | null)[][]} values By measure, and then by finding.
 * @property {Division[]} within
 *
 * @typedef {object} Division
 * @property {string} column
 * @property {string[]} values In the order to show them.
 * @property {number[] | null} ages In millions of years, if that order is by age; -1 for none.
 * @property {number[][]} portions For the first findings: six numbers for each value that has the antecedent.
 *
 * @typedef {object} Counts
 * @property {number} covered Transactions with the antecedent.
 * @property {number} count
 * @property {number} expected
 * @property {number} low The ends of the interval of the confidence.
 * @property {number} high
 *
 * @typedef {"together" | "apart" | "chance"} Kind The last is a pair that does not pass.
 * @typedef {Counts & {id: number, kind: Kind, theme: number, log10p: number, items: number[]}} Finding Its last item is the consequent.
 * @typedef {Counts & {place: number}} Portion
 */

/** @type {FindingsData} */
const found = JSON.parse(byId("data", HTMLScriptElement).text);

/** @type {Finding[]} */
const findings = found.findings.map(([apart, theme, covered, count, expected, low, high, log10p, ...items], id) => (
  { id, kind: theme === 0 ? "chance" : apart ? "apart" : "together", theme, covered, count, expected, low: low / 1000, high: high / 1000, log10p, items }));

const choices = {
  /** @type {Finding | null} */
  open: null,
  /** @type {Finding[]} Those that pass the search, in the table's order. */
  view: findings,
};

/** @type {Record<Kind, string>} */
const KINDS = { together: "go together", apart: "keep apart", chance: "could be chance" };
const [ONE_PLACE, PLACES] = found.taxa ? ["locality", "localities"] : ["transaction", "transactions"];

/** @param {number} n */
function places(n) {
  return `${whole(n)} ${n === 1 ? ONE_PLACE : PLACES}`;
}

/** A count by chance, to about two figures. @param {number} x */
function rough(x) {
  if (x > 0 && x < 0.01) return "under 0.01";
  return x >= 9.95 ? whole(Math.round(x)) : String(Number(x.toPrecision(x < 0.1 ? 1 : 2)));
}

/** A range of shares, rounded outwards. @param {Counts} c @param {string} between */
function rangeText(c, between) {
  const scale = c.high < 0.05 ? 10 : 1;
  return `${Math.floor(100 * scale * c.low + 1e-9) / scale}${between}${Math.ceil(100 * scale * c.high - 1e-9) / scale}%`;
}

/** Names as nodes, each isolated, so that right-to-left text reorders nothing else. @param {number[]} items @param {string} tag @param {string} last */
function listed(items, tag = "bdi", last = " and ") {
  return items.flatMap((item, i) => [i === 0 ? "" : i === items.length - 1 ? last : ", ", html(tag, { dir: "auto" }, found.items[item])]);
}

/** What a finding says. @param {Finding} f @param {string} tag */
function claim(f, tag = "b") {
  if (f.items.length > 2) return [...listed(f.items.slice(0, -1), tag), ", when together, go with ", ...listed(f.items.slice(-1), tag)];
  return [...listed(f.items, tag), f.kind === "chance" ? ": could be chance" : ` ${KINDS[f.kind]}`];
}

/** A finding's counts for each value that has its antecedent, or null if the page had no room. @param {Finding} f @param {Division} division @returns {Portion[] | null} */
function portionsOf(f, division) {
  const cells = division.portions[f.id];
  if (!cells) return null;
  return Array.from({ length: cells.length / 6 }, (_, i) => {
    const [place, covered, count, expected, low, high] = cells.slice(6 * i, 6 * i + 6);
    return { place, covered, count, expected, low: low / 1000, high: high / 1000 };
  }).sort((a, b) => a.place - b.place);
}

/** @param {Division} division @param {number} place */
function valueName(division, place) {
  return division.values[place] || "(blank)";
}

/** @param {Division} division @param {number} place */
function ageText(division, place) {
  const age = division.ages?.[place] ?? -1;
  return age < 0 ? "" : `${age.toFixed(age < 1 ? 2 : 1)} Ma`;
}

/**
 * A button that shows more of a list.
 * @param {string} key Tells it from the others, so that the focus stays when the list is drawn again.
 * @param {number} left
 * @param {number} step
 * @param {string} noun
 * @param {() => void} show
 */
function moreButton(key, left, step, noun, show) {
  if (left <= 0) return "";
  const text = left <= step ? `Show ${counted(left, `more ${noun}`)}` : `Show ${step} of ${counted(left, `more ${noun}`)}`;
  const button = html("button", { type: "button", class: "more", id: `more-${key}` }, text);
  button.addEventListener("click", show);
  return button;
}
