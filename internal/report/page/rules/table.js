// The rule table. Only the rows in sight exist, so its speed does not depend on its length.

const table = byId("table", HTMLElement);
const PRINTED_ROWS = 500;
const numberColumns = measures.filter((m) => m.column);
const columnNames = ["antecedent", "consequent", ...numberColumns.map((m) => m.name)];

/** The style sheet makes rows taller on a phone, where the numbers go beneath the sides. */
function rowHeight() {
  return parseFloat(getComputedStyle(table).getPropertyValue("--row"));
}

function setUpTable() {
  const widths = numberColumns.map((m) => Math.max(72, Math.ceil(textWidth(m.name) * 1.1) + 32));
  table.style.setProperty("--tracks", widths.map((w) => `${w}px`).join(" "));
  table.style.setProperty("--numbers", String(widths.length));
  table.style.setProperty("--least", `${widths.reduce((a, b) => a + b, 230)}px`);
  byId("head", HTMLElement).append(...columnNames.map((name, i) => {
    const button = html("button", { type: "button" }, name);
    button.addEventListener("click", () => {
      state.descending = state.sort === name ? !state.descending : i >= 2 && name !== "fisher_p";
      state.sort = name;
      state.selected = null;
      table.scrollTop = 0;
      refresh();
    });
    return html("div", { role: "columnheader", class: i < 2 ? "" : "number", "data-name": name }, button);
  }));
  table.addEventListener("scroll", drawRows);
  table.addEventListener("keydown", (event) => {
    const page = Math.floor(table.clientHeight / rowHeight()) - 1;
    const move = new Map([["ArrowDown", 1], ["ArrowUp", -1], ["PageDown", page], ["PageUp", -page], ["End", Infinity], ["Home", -Infinity]]).get(event.key);
    if (move === undefined || !state.selected) return;
    event.preventDefault();
    choose(state.view[Math.max(0, Math.min(state.view.length - 1, state.view.indexOf(state.selected) + move))]);
  });

  const search = byId("search", HTMLInputElement), side = byId("side", HTMLSelectElement), limit = byId("limit", HTMLInputElement);
  const measure = byId("measure", HTMLSelectElement), relation = byId("relation", HTMLSelectElement);
  measure.append(...measures.map((m) => html("option", {}, m.name)));
  measure.value = "lift";
  for (const control of [search, side, limit, measure, relation]) {
    control.addEventListener("input", () => {
      const text = limit.value.trim(), fraction = parseFraction(text), value = fraction ? fractionValue(fraction) : Number(text);
      limit.setAttribute("aria-invalid", String(Number.isNaN(value)));
      state.limit = text && !Number.isNaN(value) ? { measure: measures[measure.selectedIndex], most: relation.value === "most", value } : null;
      state.search = search.value;
      state.side = side.value;
      table.scrollTop = 0;
      refresh();
    });
  }
  byId("download", HTMLElement).addEventListener("click", () => {
    const url = URL.createObjectURL(new Blob(["\ufeff", viewAsCSV()], { type: "text/csv" })); // The mark tells a spreadsheet that this is UTF-8.
    html("a", { href: url, download: "rules.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60000);
  });
}

function drawTable() {
  for (const heading of byId("head", HTMLElement).children) {
    heading.setAttribute("aria-sort", heading.getAttribute("data-name") !== state.sort ? "none" : state.descending ? "descending" : "ascending");
  }
  table.setAttribute("aria-rowcount", String(state.view.length + 1));
  byId("rows", HTMLElement).style.height = `${state.view.length * rowHeight()}px`;
  let status = `${counted(state.view.length, "rule")} in view`;
  if (state.view.length < state.size) status += `, of ${whole(state.size)}; what is left is no longer a complete basis`;
  byId("in-view", HTMLElement).textContent = `${status}.`;
  drawRows();
}

/** @param {Rule} r @param {string} tag @param {Attributes} attributes */
function cellsOf(r, tag, attributes) {
  const sides = [data.sets[r.antecedent], data.sets[r.consequent]];
  return [
    ...sides.map((items) => html(tag, { ...attributes, class: "side", title: nameText(items) }, ...nameNodes(items))),
    ...numberColumns.map((m) => html(tag, { ...attributes, class: "number" }, shownValue(m, r))),
  ];
}

function drawRows() {
  const height = rowHeight(), first = Math.max(0, Math.floor(table.scrollTop / height) - 6);
  table.removeAttribute("aria-activedescendant");
  byId("rows", HTMLElement).replaceChildren(...state.view.slice(first, first + Math.ceil(table.clientHeight / height) + 12).map((r, i) => {
    const row = html("div", { id: `rule-${r.id}`, class: "row", role: "row", "aria-rowindex": first + i + 2, "aria-selected": String(r === state.selected) },
      ...cellsOf(r, "div", { role: "gridcell" }));
    row.style.top = `${(first + i) * height}px`;
    row.addEventListener("click", () => choose(r));
    if (r === state.selected) table.setAttribute("aria-activedescendant", row.id);
    return row;
  }));
}

/** Scrolls the table just enough to show a rule. @param {Rule} r */
function reveal(r) {
  const top = state.view.indexOf(r) * rowHeight();
  table.scrollTop = Math.max(Math.min(table.scrollTop, top), top + rowHeight() + byId("head", HTMLElement).offsetHeight - table.clientHeight);
}

/** Paper does not scroll, so it gets a plain table. */
function drawPrinted() {
  const left = state.view.length - PRINTED_ROWS;
  byId("printed", HTMLElement).replaceChildren(
    html("table", { class: "plain" },
      html("thead", {}, html("tr", {}, ...columnNames.map((name, i) => html("th", { class: i < 2 ? "" : "number" }, name)))),
      html("tbody", {}, ...state.view.slice(0, PRINTED_ROWS).map((r) => html("tr", {}, ...cellsOf(r, "td", {}))))),
    left > 0 ? html("p", { class: "notice" }, `Only the first ${PRINTED_ROWS} rules are printed; there are ${whole(left)} more.`) : "",
  );
}

/** The rules in view, as taut writes CSV: each list is a record within its cell, and no cell is a formula. */
function viewAsCSV() {
  /** @param {string} text */
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const names = data.items.map((name) => {
    const changes = /^\.?\d[\d.:/eE+%-]*$/.test(name) && !/^(0|[1-9]\d{0,10})$/.test(name);
    return changes || /^[ =+\-@\t]|[,"\r\n]/.test(name) ? quoted(name) : name;
  });
  /** @param {number} set */
  const list = (set) => {
    const text = data.sets[set].map((item) => names[item]).join(", ");
    return /[,;"\t\r\n]/.test(text) ? quoted(text) : text;
  };
  /** @param {number} x */
  const number = (x) => (Number.isNaN(x) ? "" : x === Infinity ? "inf" : String(x));
  const header = ["antecedent", "consequent", "antecedent_count", ...numberColumns.map((m) => m.name)];
  const rows = state.view.map((r) => [list(r.antecedent), list(r.consequent), r.covered, ...numberColumns.map((m) => number(m.of(r)))]);
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}
