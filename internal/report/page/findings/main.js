// Ties the parts together. Every change goes through applySearch or openFinding.

const searchBox = byId("search", HTMLInputElement), kindBox = byId("kind", HTMLSelectElement);

/** @param {Finding[]} some */
function kindsAmong(some) {
  return /** @type {Kind[]} */ (Object.keys(KINDS)).filter((kind) => some.some((f) => f.kind === kind));
}

function applySearch() {
  const terms = searchTerms(searchBox.value, found.items), unknown = terms.find((term) => !term.matches.includes(true));
  choices.view = findings.filter((f) => (!kindBox.value || f.kind === kindBox.value) && hasAll(terms, f.items));
  if (choices.open && !choices.view.includes(choices.open)) choices.open = null;
  let status = "A bar is the count seen, and its mark is chance. Choose a sentence for the evidence.";
  if (choices.view.length < findings.length) status = `${whole(choices.view.length)} of the ${whole(findings.length)} on this page${unknown ? `: none has “${unknown.text}”` : ""}.`;
  byId("in-view", HTMLElement).textContent = status;
  resetList();
  drawList();
  drawWeb();
  drawMatrices();
}

/** Opens a finding, or closes it, and keeps its row where it is on the screen. @param {Finding | null} f @param {string} row */
function openFinding(f, row) {
  const top = () => document.getElementById(row)?.getBoundingClientRect().top ?? 0, before = top();
  choices.open = f;
  drawList(row);
  drawWeb();
  drawMatrices();
  scrollBy(0, top() - before);
}

/** Opens a finding from a picture, and brings it into sight. @param {Finding} f */
function jumpTo(f) {
  openFinding(f, `finding-${f.id}`);
  byId("evidence", HTMLElement).parentElement?.scrollIntoView({ block: "nearest" });
}

if (findings.length > 0) {
  byId("main", HTMLElement).hidden = false;
  kindBox.append(...kindsAmong(findings).map((kind) => html("option", { value: kind }, KINDS[kind])));
  kindBox.hidden = kindBox.length <= 2;
  for (const control of [searchBox, kindBox]) control.addEventListener("input", applySearch);
  setUpList();
  applySearch();
  addEventListener("resize", () => {
    drawWeb();
    drawMatrices();
  });
}
