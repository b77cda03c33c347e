// Which rules are findings: what taut findings, with no flags, says goes together.

/** A pair is a finding in either direction. */
const findingKeys = new Set((data.findings ?? []).flatMap((items) => (items.length === 2 ? [String(items), String([items[1], items[0]])] : [String(items)])));

/** By rule: whether its antecedent makes a finding with each item of its consequent. */
const marks = rules.map((r) => r.consequent.every((item) => findingKeys.has(`${r.antecedent},${item}`)));

/** @param {Rule} r */
function isFinding(r) {
  return marks[r.id];
}

function findingMark() {
  return html("span", { class: "badge" }, "✓ finding");
}

/** What the search for findings makes of a rule. @param {Rule} r */
function verdict(r) {
  const NAMED = 3;
  if (!data.findings) return [];
  if (isFinding(r)) return [html("p", { id: "verdict" }, findingMark(), " Chance does not explain it, so the link should hold in new data.")];
  const own = new Set([...r.antecedent, ...r.consequent]), inside = data.findings.filter((items) => items.every((item) => own.has(item)));
  const said = ["Not one of the findings: luck, big transactions or a shorter rule may explain it."];
  if (inside.length > 0) said.push(` Its items hold ${counted(inside.length, "finding")}${inside.length > NAMED ? ", of which the strongest are" : ""}:`);
  return [
    html("p", { id: "verdict" }, ...said),
    html("ul", { id: "inside" }, ...inside.slice(0, NAMED).map((items) => html("li", {}, ...nameNodes(items.slice(0, -1)), " → ", ...nameNodes(items.slice(-1))))),
  ];
}

function drawMarks() {
  if (!data.findings) return;
  const marked = state.view.filter(isFinding).length;
  byId("only-label", HTMLElement).hidden = marked === 0 && !state.onlyFindings;
  byId("marks", HTMLElement).replaceChildren(...(marked > 0 ? [findingMark(), ` marks the ${whole(marked)} that chance does not explain.`] : ["None of them is a finding, one that chance does not explain."]),
    " For all that goes together or keeps apart, see ", html("code", {}, "taut findings"), ".");
}
