// The evidence for the chosen finding: its count against chance, its interval, and both by each value.

const PORTION_ROWS = 40;

/** Marks along a line, each from one share of it to another, or at one. @param {string} kind @param {...[string, number, number?]} marks */
function bar(kind, ...marks) {
  return html("span", { class: `bar ${kind}`, "aria-hidden": "true" }, ...marks.map(([name, from, to]) => (
    html("i", { class: name, style: `left:${100 * from}%${to === undefined ? "" : `;width:${100 * (to - from)}%`}` }))));
}

/** The count as a bar, with a mark at chance. @param {Counts} c @param {number} most */
function countBar(c, most) {
  return bar("", ["seen", 0, c.count / (most || 1)], ["mark", c.expected / (most || 1)]);
}

/** @param {...[Element, string]} entries */
function legend(...entries) {
  return entries.map(([sign, text]) => html("span", {}, sign, text));
}

/** @param {Finding} f @param {string} name */
function measured(f, name) {
  const value = found.values[found.measures.findIndex((m) => m.name === name)]?.[f.id] ?? NaN;
  return value === Number.MAX_VALUE ? Infinity : value;
}

/** @param {Finding} f */
function againstChance(f) {
  const most = Math.max(f.count, f.expected) || 1, ratio = f.count / f.expected, rarity = -f.log10p;
  const times = f.count === 0 ? "They never meet." : !(ratio < 1000) ? "That is over 1,000 times chance." : `That is ${ratio < 10 ? rounded(ratio) : rough(ratio)} times chance.`;
  const odds = rarity < 12 ? `about once in ${whole(Number((10 ** rarity).toPrecision(2)))} tries` : "less than once in a trillion tries";
  let verdict = `Luck gives a count so far out ${odds}.`;
  if (f.kind === "chance") verdict = rarity < 1 ? "Luck often gives such a count." : `${verdict} With so many pairs tried, that is not rare enough.`;
  return [
    html("h3", {}, `${found.taxa ? "Localities" : "Transactions"} with ${f.items.length > 2 ? "them all" : "both"}`),
    html("div", { class: "pair" },
      html("span", {}, "seen"), bar("", ["seen", 0, f.count / most]), html("b", { class: "number" }, whole(f.count)),
      html("span", {}, "by chance"), bar("", ["luck", 0, f.expected / most]), html("span", { class: "number" }, rough(f.expected))),
    html("p", {}, `${times} ${verdict}`, f.items.length > 2 ? " Here chance already allows for what the shorter combinations explain." : ""),
  ];
}

/** @param {Finding} f */
function nextTime(f) {
  const share = f.count / f.covered, held = measured(f, "holdout_confidence"), heldCount = measured(f, "holdout_count"), hasHeld = !Number.isNaN(held);
  const end = [0.01, 0.05, 0.1, 0.25, 0.5].find((x) => x >= Math.max(f.high, f.expected / f.covered, hasHeld ? held : 0)) ?? 1;
  const scale = bar("scale", ["range", f.low / end, f.high / end], ["mark", f.expected / f.covered / end], ["point", share / end]);
  const key = legend([bar("", ["point", 0.5]), "seen"], [bar("", ["range", 0, 1]), "range to expect"], [bar("", ["mark", 0.5]), "chance"]);
  let aside = Number.isNaN(heldCount) ? "" : ` None of the ${PLACES} that were set aside could test it.`;
  if (hasHeld) {
    scale.append(...bar("", ["held", held / end]).children);
    key.push(...legend([bar("", ["held", 0.5]), "set aside"]));
    aside = ` In those that were set aside it is ${percent(held)} (${places(heldCount)}).`;
  }
  return [
    html("h3", {}, "What to expect in new data"),
    html("p", { id: "interval" }, `Of the ${PLACES} with `, ...listed(f.items.slice(0, -1)), `, ${percent(share)} have `, ...listed(f.items.slice(-1)),
      `. In new data of the same kind, expect ${rangeText(f, "% to ")}.${aside}`),
    scale,
    html("div", { class: "ends quiet" }, html("span", {}, "0%"), html("span", {}, `${100 * end}%`)),
    html("p", { class: "legend quiet" }, ...key),
  ];
}

/** @param {Finding} f @param {Division} division */
function byValue(f, division) {
  const portions = portionsOf(f, division), heading = html("h3", {}, division.ages ? "Through time, by " : "By ", html("bdi", {}, division.column));
  if (!portions) {
    return [heading, html("p", { class: "notice" }, `To stay small, this page divides only its first ${counted(division.portions.length, "row")}. Run taut with --about and one of these names to get this one.`)];
  }
  const most = portions.reduce((x, p) => Math.max(x, p.count, p.expected), 0), lacking = division.values.length - portions.length;
  /** @param {Portion} p */
  const row = (p) => html("tr", {},
    html("th", { scope: "row" }, html("bdi", {}, valueName(division, p.place)), " ", html("span", { class: "quiet number" }, ageText(division, p.place))),
    html("td", {}, countBar(p, most)),
    ...[`${whole(p.count)} of ${whole(p.covered)}`, rough(p.expected).replace("under ", "<"), rangeText(p, "–")].map((text) => html("td", { class: "number" }, text)));
  const body = html("tbody", {}, ...portions.slice(0, PORTION_ROWS).map(row));
  const more = moreButton(`values-${found.within.indexOf(division)}`, portions.length - PORTION_ROWS, Infinity, "value", () => {
    for (const p of portions.slice(PORTION_ROWS)) body.append(row(p));
    if (more) more.remove();
  });
  return [
    heading,
    html("table", { class: "plain portions" },
      html("thead", {}, html("tr", {}, html("td", {}), html("td", { class: "wide" }), ...["seen", "chance", "95% range"].map((name) => html("th", { scope: "col", class: "number" }, name)))), body),
    more,
    html("p", { class: "quiet" }, "A bar is the count seen, and its mark is chance. These parts add up to the finding, and were not tested one by one.",
      ...(lacking > 0 ? [` Left out: ${counted(lacking, "value")} where no ${ONE_PLACE} has `, ...listed(f.items.slice(0, -1)), "."] : [])),
  ];
}

/** @param {Finding} f */
function evidence(f) {
  const others = found.measures.filter((m) => !m.name.startsWith("holdout_"));
  /** @param {string} name */
  const shown = (name) => (name === "value" ? measured(f, name).toLocaleString("en-US", { maximumFractionDigits: 2 }) : rounded(measured(f, name)));
  return html("div", { id: "evidence", class: "evidence" },
    ...againstChance(f), ...nextTime(f), ...found.within.flatMap((division) => byValue(f, division)),
    html("dl", {}, ...others.flatMap((m) => definition(m, shown(m.name)))));
}
