// The names as a network. A solid line is together; a dashed one with a cross is apart.

const web = byId("web", SVGSVGElement);
const WEB = { findings: 45, linesPerName: 1.6, spareLines: 4, names: 36, namesOnPhone: 24, text: 150, line: 14, lines: 3, margin: 3 };

/** The findings that are drawn, and the width at which: the same again need no new layout. */
let webKey = "";

/** A line of a kind, from each end to the middle. @param {Kind} kind @param {{x: number, y: number}[]} ends @param {{x: number, y: number}} middle @param {number} weight */
function tie(kind, ends, middle, weight) {
  const { x, y } = middle, d = ends.length > 2 ? ends.map((end) => `M${end.x},${end.y}L${x},${y}`).join("") : `M${ends[0].x},${ends[0].y}L${ends[1].x},${ends[1].y}`;
  return svg("g", { class: `tie ${kind}` }, svg("path", { class: "hit", d }), svg("path", { class: "line", d, "stroke-width": weight }),
    ends.length > 2 ? svg("circle", { cx: x, cy: y, r: 4 }) : "",
    kind === "apart" ? svg("path", { class: "cross", d: `M${x - 4.5},${y - 4.5}l9,9m0,-9l-9,9` }) : "");
}

/** A sample of a kind's line. @param {Kind} kind */
function sign(kind, joined = false) {
  const ends = [{ x: 1, y: 6 }, { x: 35, y: 6 }];
  return svg("svg", { class: "sign", width: 36, height: 12, "aria-hidden": "true" }, tie(kind, joined ? [...ends, ends[0]] : ends, { x: 18, y: 6 }, 2));
}

/** The first findings in view for as long as they fit, with a share for each kind, and the open one. @param {number} names */
function drawnFindings(names) {
  const passing = choices.view.filter((f) => f.kind !== "chance"), pool = passing.length ? passing : choices.view;
  const firstOfEach = ["together", "apart"].flatMap((kind) => pool.filter((f) => f.kind === kind).slice(0, 3));
  /** @type {Set<Finding>} */
  const drawn = new Set();
  let items = new Set(), lines = 0;
  for (const f of new Set([...firstOfEach, ...pool.slice(0, WEB.findings)])) {
    items = new Set([...items, ...f.items]);
    lines += f.items.length > 2 ? f.items.length : 1;
    if (items.size > names || lines > Math.min(WEB.findings, WEB.linesPerName * items.size + WEB.spareLines)) break;
    drawn.add(f);
  }
  if (choices.open) drawn.add(choices.open);
  return [...drawn].sort((a, b) => a.id - b.id);
}

/** @param {number} item @param {Spot} spot @param {string[]} lines */
function nameBox(item, spot, lines) {
  const name = found.items[item], top = spot.y - spot.height / 2;
  const box = svg("g", { class: "name", "data-item": item, role: "button", tabindex: 0, "aria-label": `Show the findings with ${name}` },
    svg("title", {}, name), svg("rect", { x: spot.x - spot.width / 2, y: top, width: spot.width, height: spot.height, rx: 10 }),
    ...lines.map((line, i) => svg("text", { x: spot.x, y: top + (i + 1) * WEB.line, "text-anchor": "middle" }, line)));
  const narrow = () => {
    searchBox.value = searchBox.value === exactSearch(name) ? "" : exactSearch(name);
    applySearch();
    const again = web.querySelector(`[data-item="${item}"]`);
    if (again instanceof SVGElement) again.focus();
  };
  box.addEventListener("click", narrow);
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    narrow();
  });
  return box;
}

/** @param {Finding[]} drawn @param {number} width */
function buildWeb(drawn, width) {
  const names = [...new Set(drawn.flatMap((f) => f.items))].map((item) => {
    const lines = wrapped(found.items[item], WEB.text, WEB.lines);
    return { item, lines, spot: { x: 0, y: 0, width: 0.94 * Math.max(...lines.map(textWidth)) + 14, height: lines.length * WEB.line + 6 } };
  });
  const shapes = drawn.map((f) => ({
    f, ends: names.filter(({ item }) => f.items.includes(item)).map(({ spot }) => spot), hub: f.items.length > 2 ? { x: 0, y: 0, width: 8, height: 8 } : null,
  }));
  /** @type {[Spot, Spot][]} */
  const links = [];
  for (const { ends, hub } of shapes) for (const end of hub ? ends : [ends[0]]) links.push([end, hub ?? ends[1]]);
  const height = layOut([...names.map(({ spot }) => spot), ...shapes.flatMap(({ hub }) => hub ?? [])], links, width - 2 * WEB.margin);
  const ties = shapes.map(({ f, ends, hub }) => {
    const [a, b] = ends, [from, to] = inTheOpen(a, b), half = (from + to) / 2;
    const line = tie(f.kind, ends, hub ?? { x: a.x + half * (b.x - a.x), y: a.y + half * (b.y - a.y) }, Math.min(4, 1 + Math.sqrt(-f.log10p) / 3));
    line.addEventListener("click", () => jumpTo(f));
    return fill(line, { "data-finding": f.id }, [svg("title", {}, ...claim(f))]);
  });
  fill(web, { viewBox: `${-WEB.margin} ${-WEB.margin} ${width} ${height + 2 * WEB.margin}` }, []).replaceChildren(...ties, ...names.map(({ item, spot, lines }) => nameBox(item, spot, lines)));
}

function drawWeb() {
  if ((byId("web-card", HTMLElement).hidden = choices.view.length === 0)) return;
  const width = Math.max(web.clientWidth, 240), drawn = drawnFindings(width < 440 ? WEB.namesOnPhone : WEB.names), key = `${width} ${drawn.map((f) => f.id)}`;
  if (key !== webKey) buildWeb(drawn, width);
  webKey = key;
  web.classList.toggle("choosing", choices.open !== null);
  for (const line of web.querySelectorAll(".tie")) line.classList.toggle("chosen", line.getAttribute("data-finding") === String(choices.open?.id));
  for (const box of web.querySelectorAll(".name")) box.classList.toggle("chosen", choices.open?.items.includes(Number(box.getAttribute("data-item"))) ?? false);
  byId("web-legend", HTMLElement).replaceChildren(
    ...kindsAmong(drawn).flatMap((kind) => legend([sign(kind), KINDS[kind]])),
    ...(drawn.some((f) => f.items.length > 2) ? legend([sign("together", true), "three or more go together"]) : []));
  byId("web-key", HTMLElement).replaceChildren(
    drawn.length < choices.view.length ? `To stay readable, this draws ${whole(drawn.length)} of the ${whole(choices.view.length)} in the list, from the top. ` : "",
    "A thicker line has stronger evidence. ", html("span", { class: "screen" }, "Choose a line for its evidence, or a name for all its findings."));
}
