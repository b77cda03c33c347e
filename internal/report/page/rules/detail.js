// The selected rule in words and numbers.

function drawDetail() {
  const r = state.selected, detail = byId("detail", HTMLElement);
  if (!r) {
    const why = state.size > 0 ? "No rule passes the search and the filter." : "There is no rule at these thresholds.";
    detail.replaceChildren(html("h2", {}, "No rule to show"), html("p", { class: "quiet" }, why));
    return;
  }
  const n = data.transactions, antecedent = r.antecedent;
  const subject = antecedent.length === 0 ? [`Of all ${counted(n, "transaction")}`] : [r.covered === 1 ? "Just one transaction has " : `Of the ${whole(r.covered)} transactions with `, ...nameNodes(antecedent, "b")];
  const share = r.count === r.covered ? `${r.count === 1 ? "and it also" : "every one"} has` : `${whole(r.count)} (${percent(r.count / r.covered)}) ${r.count === 1 ? "has" : "have"}`;
  /** @param {string} name @param {number} yes @param {number} no */
  const row = (name, yes, no) => html("tr", {}, html("th", { scope: "row" }, name), ...[yes, no, yes + no].map((x) => html("td", { class: "number" }, whole(x))));
  detail.replaceChildren(
    html("h2", {}, "The selected rule"),
    html("p", { id: "sentence" }, ...subject, `, ${share} `, ...nameNodes(r.consequent, "b"),
      antecedent.length === 0 ? "." : `. Among all transactions, ${percent(r.usual / n)} do.`),
    ...verdict(r),
    html("table", { class: "plain" },
      html("tr", {}, html("td", {}), ...["consequent", "without", "all"].map((name) => html("th", { class: "number", scope: "col" }, name))),
      row("antecedent", r.count, r.covered - r.count),
      row("without", r.usual - r.count, n - r.covered - r.usual + r.count),
      row("all", r.usual, n - r.usual)),
    html("dl", {}, ...measures.filter((m) => m.meaning).flatMap((m) => definition(m, shownValue(m, r)))),
  );
}
