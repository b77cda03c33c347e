// The rule table. A row is as tall as its rule needs. Only a stretch of rows exists, which follows the scrolling, so speed does not depend on the table's length.

const table = byId("table", HTMLElement), rowGroup = byId("rows", HTMLElement);
const PRINTED_ROWS = 500;
/** How many rows exist, how many are exchanged at a time, and how many a Page key passes. */
const STRETCH = { rows: 90, step: 30, page: 8 };
/** A side with this many items is long. */
const LONG_SIDE = 4;
const numberColumns = measures.filter((m) => m.column);
const columnNames = ["antecedent", "consequent", ...numberColumns.map((m) => m.name)];

/** The place in the view of the first row that exists. */
let firstRow = 0;

function setUpTable() {
  const widths = numberColumns.map((m) => Math.max(72, Math.ceil(textWidth(m.name) * 1.1) + 32));
  table.style.setProperty("--tracks", widths.map((w) => `${w}px`).join(" "));
  table.style.setProperty("--least", `${widths.reduce((a, b) => a + b, 320)}px`);
  byId("head", HTMLElement).append(...columnNames.map((name, i) => {
    const button = html("button", { type: "button" }, name);
    button.addEventListener("click", () => {
      state.descending = state.sort === name ? !state.descending : i >= 2 && name !== "fisher_p";
      state.sort = name;
      state.selected = null;
      refresh();
    });
    return html("div", { role: "columnheader", class: i < 2 ? "" : "number", "data-name": name }, button);
  }));
  table.addEventListener("scroll", followScroll);
  table.addEventListener("keydown", (event) => {
    const page = STRETCH.page;
    const move = new Map([["ArrowDown", 1], ["ArrowUp", -1], ["PageDown", page], ["PageUp", -page], ["End", Infinity], ["Home", -Infinity]]).get(event.key);
    if (move === undefined || !state.selected) return;
    event.preventDefault();
    choose(state.view[Math.max(0, Math.min(state.view.length - 1, state.view.indexOf(state.selected) + move))]);
  });

  const search = byId("search", HTMLInputElement), side = byId("side", HTMLSelectElement), limit = byId("limit", HTMLInputElement);
  const measure = byId("measure", HTMLSelectElement), relation = byId("relation", HTMLSelectElement), only = byId("only", HTMLInputElement);
  measure.append(...measures.map((m) => html("option", {}, m.name)));
  measure.value = "lift";
  for (const control of [search, side, limit, measure, relation, only]) {
    control.addEventListener("input", () => {
      const text = limit.value.trim(), fraction = parseFraction(text), value = fraction ? fractionValue(fraction) : Number(text);
      limit.setAttribute("aria-invalid", String(Number.isNaN(value)));
      state.limit = text && !Number.isNaN(value) ? { measure: measures[measure.selectedIndex], most: relation.value === "most", value } : null;
      state.search = search.value;
      state.side = side.value;
      state.onlyFindings = only.checked;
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
  let status = `${counted(state.view.length, "rule")} in view`;
  if (state.view.length < state.size) status += `, of ${whole(state.size)}; what is left is no longer a complete basis`;
  byId("in-view", HTMLElement).textContent = `${status}.${state.view.some((r) => Math.max(r.antecedent.length, r.consequent.length) >= LONG_SIDE) ? " Where a long side is much like the one above, its new items are bold." : ""}`;
  // The sides share the width by how much the first rows hold, but neither gets under a third.
  const first = state.view.slice(0, STRETCH.step), left = nameText(first.flatMap((r) => r.antecedent)).length, right = nameText(first.flatMap((r) => r.consequent)).length;
  const share = Math.max(35, Math.min(65, (100 * (left + 1)) / (left + right + 2)));
  table.style.setProperty("--left", `${share}fr`);
  table.style.setProperty("--right", `${100 - share}fr`);
  drawRows(0);
  table.scrollTop = 0;
}

/** @param {Rule} r @param {Rule | null} above @param {string} tag @param {Attributes} attributes */
function cellsOf(r, above, tag, attributes) {
  /** @param {"antecedent" | "consequent"} side */
  const cell = (side) => {
    const element = html(tag, { ...attributes, class: `side ${side}` }, ...nameNodes(r[side])), fresh = without(r[side], above?.[side] ?? []);
    if (r[side].length >= LONG_SIDE && 2 * fresh.length <= r[side].length) r[side].forEach((item, i) => element.children[i].classList.toggle("fresh", fresh.includes(item)));
    if (side === "consequent" && isFinding(r)) element.append(" ", findingMark());
    return element;
  };
  return [cell("antecedent"), cell("consequent"), ...numberColumns.map((m) => html(tag, { ...attributes, class: "number" }, shownValue(m, r)))];
}

/** Makes the stretch of rows that starts there, or as near as fills it. @param {number} first */
function drawRows(first) {
  firstRow = Math.max(0, Math.min(first, state.view.length - STRETCH.rows));
  rowGroup.replaceChildren(...state.view.slice(firstRow, firstRow + STRETCH.rows).map((r, i) => {
    const row = html("div", { id: `rule-${r.id}`, class: "row", role: "row", "aria-rowindex": firstRow + i + 2 }, ...cellsOf(r, state.view[firstRow + i - 1] ?? null, "div", { role: "gridcell" }));
    row.addEventListener("click", () => choose(r));
    return row;
  }));
  markSelected();
}

function markSelected() {
  const id = `rule-${state.selected?.id}`;
  for (const row of rowGroup.children) row.setAttribute("aria-selected", String(row.id === id));
  if (document.getElementById(id)) table.setAttribute("aria-activedescendant", id);
  else table.removeAttribute("aria-activedescendant");
}

/** Moves the stretch when one of its ends comes near, and keeps the rows in sight where they are. */
function followScroll() {
  const near = table.clientHeight / 2, down = table.scrollHeight - table.scrollTop - table.clientHeight < near;
  if (down ? firstRow + STRETCH.rows >= state.view.length : firstRow === 0 || table.scrollTop >= near) return;
  const { id, offsetTop } = /** @type {HTMLElement} */ (down ? rowGroup.lastElementChild : rowGroup.firstElementChild), top = table.scrollTop;
  drawRows(firstRow + (down ? STRETCH.step : -STRETCH.step));
  table.scrollTop = top + byId(id, HTMLElement).offsetTop - offsetTop;
}

/** Scrolls the table just enough to show the selected rule. @param {Rule} r */
function reveal(r) {
  if (!document.getElementById(`rule-${r.id}`)) drawRows(state.view.indexOf(r) - STRETCH.rows / 2);
  markSelected();
  const row = byId(`rule-${r.id}`, HTMLElement);
  table.scrollTop = Math.min(Math.max(table.scrollTop, row.offsetTop + row.offsetHeight - table.clientHeight), row.offsetTop - byId("head", HTMLElement).offsetHeight);
}

/** Paper does not scroll, so it gets a plain table. */
function drawPrinted() {
  const left = state.view.length - PRINTED_ROWS;
  byId("printed", HTMLElement).replaceChildren(
    html("table", { class: "plain" },
      html("thead", {}, html("tr", {}, ...columnNames.map((name, i) => html("th", { class: i < 2 ? "" : "number" }, name)))),
      html("tbody", {}, ...state.view.slice(0, PRINTED_ROWS).map((r) => html("tr", {}, ...cellsOf(r, null, "td", {}))))),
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
  /** @param {number[]} items */
  const list = (items) => {
    const text = items.map((item) => names[item]).join(", ");
    return /[,;"\t\r\n]/.test(text) ? quoted(text) : text;
  };
  /** @param {number} x */
  const number = (x) => (Number.isNaN(x) ? "" : x === Infinity ? "inf" : String(x));
  const header = ["antecedent", "consequent", "antecedent_count", ...numberColumns.map((m) => m.name)];
  const rows = state.view.map((r) => [list(r.antecedent), list(r.consequent), r.covered, ...numberColumns.map((m) => number(m.of(r)))]);
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}
