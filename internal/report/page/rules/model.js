// The data, the choices that the reader has made, and the rules that they leave.

/**
 * @typedef {object} Data What rules.go writes.
 * @property {number} transactions
 * @property {string[]} items
 * @property {[string, string]} start The run's confidence, as a fraction.
 * @property {string} basis
 * @property {boolean} rebases Whether the rules are the basis at every confidence.
 * @property {boolean} filtered
 * @property {[number, number] | null} exactAbove Rules are missing at this confidence and below.
 * @property {number} total Rules at the run's confidence,
 * @property {number} kept and how many of those are here.
 * @property {number[]} curve Rules at each thousandth of confidence.
 * @property {string} sort
 * @property {{name: string, meaning: string, column: boolean}[]} measures
 * @property {number[][]} sets
 * @property {number[][]} vertices See graph.go.
 * @property {boolean} whole Whether the vertices are the whole lattice.
 * @property {boolean} lattice Whether the vertices are closed sets, with neighbours.
 * @property {(number[] | null)[]} rules Seven columns; see Rule, and implied in graph.go.
 * @property {number[][] | null} findings Items that go together, with the consequent last; null if there was no search.
 * @property {(number | null)[][]} values By rule, for the measures that are not worked out here.
 *
 * @typedef {object} Rule It is shown at the confidences γ with above < γ ≤ count / covered.
 * @property {number} id
 * @property {number[]} antecedent
 * @property {number[]} consequent
 * @property {number} from A vertex.
 * @property {number} to A vertex.
 * @property {number} covered Transactions with the antecedent.
 * @property {number} usual Transactions with the consequent.
 * @property {number} count
 * @property {number} aboveNum
 * @property {number} aboveDen
 *
 * @typedef {{num: bigint, den: bigint}} Fraction
 * @typedef {{name: string, meaning: string, column: boolean, of: (r: Rule) => number}} Measure
 */

/** @type {Data} */
const data = JSON.parse(byId("data", HTMLScriptElement).text);

/** @param {number} v */
function vertex(v) {
  const [set, count, leastBelow, mostAbove, belowTotal, aboveTotal, sent] = data.vertices[v];
  const near = data.vertices[v].slice(7);
  return { items: data.sets[set], count, leastBelow, mostAbove, belowTotal, aboveTotal, below: near.slice(0, sent), above: near.slice(sent) };
}

/** @param {number[]} a @param {number[]} b */
function without(a, b) {
  return a.filter((item) => !b.includes(item));
}

/** @type {Rule[]} */
const rules = (data.rules[0] ?? []).map((_, id) => {
  const [left, right, from, to, usual, aboveNum, aboveDen] = data.rules.map((column) => column?.[id] ?? 0);
  const antecedent = data.sets[left < 0 ? data.vertices[from][0] : left];
  const consequent = right < 0 ? without(data.sets[data.vertices[to][0]], antecedent) : data.sets[right];
  return { id, antecedent, consequent, from, to, usual, aboveNum, aboveDen, covered: data.vertices[from][1], count: data.vertices[to][1] };
});

/** @type {Record<string, (r: Rule) => number>} */
const formulas = {
  support: (r) => r.count / data.transactions,
  confidence: (r) => r.count / r.covered,
  lift: (r) => (r.count * data.transactions) / (r.covered * r.usual),
  leverage: (r) => (r.count * data.transactions - r.covered * r.usual) / data.transactions ** 2,
  conviction: (r) => (r.covered * (data.transactions - r.usual)) / (data.transactions * (r.covered - r.count)),
};

/** @type {Measure[]} */
const measures = [
  { name: "count", meaning: "", column: true, of: (r) => r.count },
  ...data.measures.map((m, i) => {
    const sent = data.values[i - Object.keys(formulas).length];
    /** @param {Rule} r */
    const lookUp = (r) => (sent[r.id] === Number.MAX_VALUE ? Infinity : (sent[r.id] ?? NaN));
    return { ...m, of: formulas[m.name] ?? lookUp };
  }),
];

/** @param {Measure} m @param {Rule} r */
function shownValue(m, r) {
  const x = m.of(r);
  if (["count", "holdout_count"].includes(m.name)) return whole(x);
  return ["support", "confidence", "coverage", "holdout_confidence"].includes(m.name) && !Number.isNaN(x) ? percent(x) : rounded(x);
}

/** @type {Fraction} */
const start = { num: BigInt(data.start[0]), den: BigInt(data.start[1]) };

const state = {
  confidence: start,
  search: "",
  side: "either",
  onlyFindings: false,
  /** @type {{measure: Measure, most: boolean, value: number} | null} */
  limit: null,
  sort: data.sort,
  descending: data.sort !== "fisher_p",
  /** @type {Rule | null} */
  selected: null,
  /** How many rules there are at the confidence. */
  size: 0,
  /** @type {Rule[]} Those that pass the search and the filter too, in order. */
  view: [],
};

/**
 * Returns a test of a / b ≥ f, in integers.
 * @param {Fraction} f
 * @returns {(a: number, b: number) => boolean}
 */
function reaching(f) {
  const num = Number(f.num), den = Number(f.den);
  if (den * data.transactions < Number.MAX_SAFE_INTEGER) return (a, b) => a * den >= num * b;
  return (a, b) => BigInt(a) * f.den >= f.num * BigInt(b);
}

/** Reads 0.8, 80% or 4/5. @param {string} text @returns {Fraction | null} */
function parseFraction(text) {
  const m = /^(\d*)(?:[.,](\d*))?(?:(%)|\/(\d+))?$/.exec(text.replace(/\s/g, ""));
  if (!m || !(m[1] || m[2])) return null;
  const decimals = m[2] ?? "";
  const den = 10n ** BigInt(decimals.length) * (m[3] ? 100n : BigInt(m[4] ?? 1));
  return den > 0n ? { num: BigInt(m[1] + decimals), den } : null;
}

/** @param {Fraction} f */
function fractionValue(f) {
  return Number(f.num) / Number(f.den);
}

/** A short decimal if there is an exact one. @param {Fraction} f */
function fractionText(f) {
  return (f.num * 1000000n) % f.den === 0n ? String(fractionValue(f)) : `${f.num}/${f.den}`;
}

/** Whether no rule is missing at the chosen confidence. */
function isExact() {
  const atStart = state.confidence.num * start.den === start.num * state.confidence.den;
  if (!data.rebases || (atStart && data.kept === data.total && !data.filtered)) return data.kept === data.total;
  return data.exactAbove === null || !reaching(state.confidence)(...data.exactAbove);
}

/** @type {Map<string, Rule[]>} */
const orders = new Map();

/** All rules in the chosen order. Each order is sorted once, so that the slider only filters. */
function ordered() {
  const key = `${state.sort} ${state.descending}`, sign = state.descending ? -1 : 1;
  let order = orders.get(key);
  if (order) return order;
  const measure = measures.find((m) => m.name === state.sort);
  if (measure) {
    const keys = Float64Array.from(rules, (r) => (Number.isNaN(measure.of(r)) ? Infinity : sign * measure.of(r)));
    order = rules.slice().sort((a, b) => keys[a.id] - keys[b.id] || a.id - b.id);
  } else {
    const side = state.sort === "antecedent" ? "antecedent" : "consequent";
    order = rules.slice().sort((a, b) => sign * compareSets(a[side], b[side]) || a.id - b.id);
  }
  orders.set(key, order);
  return order;
}

/** Items are numbered in the order of their names. @param {number[]} a @param {number[]} b */
function compareSets(a, b) {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

/** Works out the view from the choices. */
function select() {
  const reaches = reaching(state.confidence), limit = state.limit;
  const basis = ordered().filter((r) => reaches(r.count, r.covered) && !reaches(r.aboveNum, r.aboveDen));
  state.size = basis.length;
  state.view = basis;
  const terms = searchTerms(state.search, data.items), side = state.side;
  if (terms.length > 0) state.view = basis.filter((r) => hasAll(terms, side === "antecedent" || side === "consequent" ? r[side] : [...r.antecedent, ...r.consequent]));
  if (state.onlyFindings) state.view = state.view.filter(isFinding);
  if (limit) state.view = state.view.filter((r) => (limit.most ? limit.measure.of(r) <= limit.value : limit.measure.of(r) >= limit.value));
  if (!state.selected || !state.view.includes(state.selected)) state.selected = state.view[0] ?? null;
}

/** Names as nodes, each isolated, so that right-to-left text reorders nothing else. @param {number[]} items @param {string} tag */
function nameNodes(items, tag = "bdi") {
  if (items.length === 0) return [html("span", { class: "none" }, "any transaction")];
  return items.flatMap((item, i) => [...(i > 0 ? [", "] : []), html(tag, { dir: "auto" }, data.items[item])]);
}

/** @param {number[]} items */
function nameText(items) {
  return items.map((item) => data.items[item]).join(", ");
}
