// The Hasse diagram around the selected rule, which shows why its pair is tight.

/**
 * @typedef {object} Box
 * @property {number} level
 * @property {string[]} lines The last is a note.
 * @property {string} title
 * @property {string} kind A class of the style sheet.
 * @property {number} x The middle.
 * @property {number} y The top.
 * @property {number} width
 * @property {number} height
 * @typedef {{boxes: Map<number, Box>, edges: [number, number, string][], key: string}} Diagram
 */

const HASSE = { whole: 40, between: 10, neighbours: 3, lines: 8, line: 15, gap: 12, rise: 44, shrink: 0.85 };

/** How wide the text of a box may be, in the diagram that is being made. */
let boxText = 0;

/** @param {string} lead @param {number[]} items @param {string} note @param {string} kind @param {number} level @returns {Box} */
function box(lead, items, note, kind, level) {
  const lines = lead ? wrapped(lead, boxText, 2) : [];
  for (const [i, item] of items.entries()) {
    if (lines.length >= HASSE.lines && i < items.length - 1) {
      lines.push(`and ${items.length - i} more`);
      break;
    }
    // The marks isolate a right-to-left name from those around it.
    const own = wrapped(data.items[item], boxText, 3).map((line) => `\u2068${line}\u2069`);
    if (i < items.length - 1) own[own.length - 1] += ",";
    const joined = `${lines[lines.length - 1]} ${own[0]}`;
    if (lines.length > 0 && own.length === 1 && textWidth(joined) <= boxText) lines[lines.length - 1] = joined;
    else lines.push(...own);
  }
  lines.push(note);
  return { level, lines, title: nameText(items), kind, x: 0, y: 0, width: Math.max(...lines.map(textWidth)) + 16, height: lines.length * HASSE.line + 9 };
}

/** How the rule would fare with a neighbour in place of one of its ends. @param {number} count @param {number} covered */
function rival(count, covered) {
  const holds = reaching(state.confidence)(count, covered);
  return { note: `${holds ? "✓" : "✗"} ${whole(count)} of ${whole(covered)}, ${percent(count / covered)}`, kind: holds ? "" : "outside" };
}

/** The box of a vertex, by where it lies from the rule. @param {number} v @param {Rule} r @param {number} level @param {boolean} inFull */
function boxOf(v, r, level, inFull) {
  const { items, count } = vertex(v), from = vertex(r.from), to = vertex(r.to);
  /** @param {string} lead @param {number[]} change @param {string} note @param {string} kind */
  const labelled = (lead, change, note, kind) => (inFull || !lead ? box(items.length ? "" : "(no items)", items, note, kind, level) : box(lead, change, note, kind, level));
  if (v === r.to) return labelled("", [], `both sides: ${whole(count)}`, "chosen");
  if (v === r.from) return labelled("", [], `antecedent: ${whole(count)}`, "chosen");
  if (r.from === r.to) { // An implication has no pair to widen.
    const below = from.below.includes(v);
    return labelled(below ? "without" : "with", below ? without(from.items, items) : without(items, from.items), whole(count), "");
  }
  if (from.below.includes(v)) {
    const { note, kind } = rival(r.count, count);
    return labelled("without", without(from.items, items), note, kind);
  }
  if (to.above.includes(v)) {
    const { note, kind } = rival(count, r.covered);
    return labelled("with", without(items, to.items), note, kind);
  }
  const between = without(from.items, items).length === 0 && without(items, to.items).length === 0;
  return labelled("with", without(items, from.items), whole(count), between ? "between" : "");
}

/** Joins the vertices along the edges among them, each a level above its predecessors. @param {number[]} vertices @param {Rule} r @param {boolean} inFull */
function joined(vertices, r, inFull) {
  /** @type {Diagram} */
  const diagram = { boxes: new Map(), edges: [], key: "" };
  const levels = new Map(vertices.map((v) => [v, 0]));
  for (const u of vertices.sort((a, b) => vertex(a).items.length - vertex(b).items.length)) {
    const level = levels.get(u) ?? 0;
    diagram.boxes.set(u, boxOf(u, r, level, inFull));
    for (const v of vertex(u).above.filter((v) => levels.has(v))) {
      levels.set(v, Math.max(levels.get(v) ?? 0, level + 1));
      diagram.edges.push([u, v, ""]);
    }
  }
  for (const edge of diagram.edges) {
    const [low, high] = [edge[0], edge[1]].map((v) => diagram.boxes.get(v)?.kind ?? "");
    if ([low, high].every((kind) => kind === "chosen" || kind === "between")) edge[2] = "chosen";
    else if ((edge[1] === r.from && low === "outside") || (edge[0] === r.to && high === "outside")) edge[2] = "outside";
  }
  return diagram;
}

/** The rule's ends, what lies between if that is little, and their nearest neighbours. @param {Rule} r @param {number} between @param {number} neighbours */
function neighbourhood(r, between, neighbours) {
  const from = vertex(r.from), to = vertex(r.to), interval = new Set([r.from]);
  for (const u of interval) {
    if (data.whole && interval.size <= between) vertex(u).above.filter((v) => without(vertex(v).items, to.items).length === 0).forEach((v) => interval.add(v));
  }
  const diagram = joined(interval.size > between ? [...new Set([r.from, r.to])] : [...interval.add(r.to)], r, false);
  const top = diagram.boxes.get(r.to);
  if (top && r.from !== r.to && diagram.edges.length === 0) {
    top.level = 1;
    diagram.edges.push([r.from, r.to, "chosen skips"]);
    diagram.key = "The dotted line may pass other closed sets. ";
  }
  const ends = [
    { end: r.from, level: -1, near: from.below, total: from.belowTotal, nearest: rival(r.count, from.leastBelow), word: "below" },
    { end: r.to, level: (top?.level ?? 0) + 1, near: to.above, total: to.aboveTotal, nearest: rival(to.mostAbove, r.covered), word: "above" },
  ];
  for (const [side, { end, level, near, total, nearest, word }] of ends.entries()) {
    const drawn = near.slice(0, neighbours);
    for (const v of drawn) diagram.boxes.set(v, boxOf(v, r, level, false));
    if (total > 0 && drawn.length === 0) {
      drawn.push(-1 - side);
      const { note, kind } = r.from === r.to ? { note: whole(side === 0 ? from.leastBelow : to.mostAbove), kind: "" } : nearest;
      diagram.boxes.set(-1 - side, box(`the nearest closed set ${word}`, [], note, kind, level));
    }
    for (const v of drawn) diagram.edges.push(side === 0 ? [v, end, diagram.boxes.get(v)?.kind ?? ""] : [end, v, diagram.boxes.get(v)?.kind ?? ""]);
    if (total > drawn.length) diagram.key += `Of the ${whole(total)} neighbours ${word}, those nearest in count are drawn. `;
  }
  return diagram;
}

/** Puts the boxes in rows, near their neighbours, and returns the size. @param {Diagram} diagram */
function arrange({ boxes, edges }) {
  const all = [...boxes], levels = [...new Set(all.map(([, b]) => b.level))].sort((a, b) => b - a);
  const rows = levels.map((level) => all.filter(([, b]) => b.level === level));
  const spans = rows.map((row) => row.reduce((sum, [, b]) => sum + b.width + HASSE.gap, 0)), width = Math.max(...spans);
  /** @param {number} v */
  const pull = (v) => {
    const near = edges.filter(([a, b]) => a === v || b === v).map(([a, b]) => boxes.get(a === v ? b : a)?.x ?? 0);
    return near.reduce((a, b) => a + b, 0) / Math.max(near.length, 1);
  };
  let y = 0;
  for (let round = 0; round < 5; round++) {
    y = 2;
    for (const [i, row] of rows.entries()) {
      const spare = (width - spans[i]) / (row.length + 1);
      let x = spare;
      const tallest = Math.max(...row.map(([, b]) => b.height));
      for (const [, b] of round > 0 ? row.sort((p, q) => pull(p[0]) - pull(q[0])) : row) {
        Object.assign(b, { x: x + (b.width + HASSE.gap) / 2, y: y + (tallest - b.height) / 2 });
        x += b.width + HASSE.gap + spare;
      }
      y += tallest + HASSE.rise;
    }
  }
  return { width, height: y - HASSE.rise + 2 };
}

/** @param {Rule} r */
function whyTight(r) {
  const from = vertex(r.from), to = vertex(r.to), reaches = reaching(state.confidence), threshold = fractionText(state.confidence);
  if (r.from === r.to) return "This rule has no exception, so its antecedent and both its sides pick out the same transactions, and are one closed set.";
  const less = from.belowTotal === 0 ? "Nothing can be taken from the antecedent" : `With less on the left it reaches ${percent(r.count / from.leastBelow)} at best`;
  const more = to.aboveTotal === 0 ? "nothing frequent can be added on the right" : `with more on the right ${percent(to.mostAbove / r.covered)} at best`;
  const tight = !(from.belowTotal > 0 && reaches(r.count, from.leastBelow)) && !reaches(to.mostAbove, r.covered);
  return `The rule holds at ${percent(r.count / r.covered)}. ${less}, and ${more}. ` +
    (tight ? `So at confidence ${threshold} its pair is tight: no other rule says more from less.` : `So at confidence ${threshold} its pair is not tight: a wider rule holds too.`);
}

/** The fullest diagram that fits a width. @param {Rule} r @param {number} room */
function fitted(r, room) {
  boxText = Math.max(110, Math.min(230, room / 2 - 30));
  /** @param {Diagram} diagram */
  const fits = (diagram) => arrange(diagram).width * HASSE.shrink <= room;
  if (data.whole && data.vertices.length <= HASSE.whole) {
    const all = joined(data.vertices.map((_, v) => v), r, true);
    if (fits(all)) return { ...all, key: "This is the whole lattice." };
  }
  for (const between of [HASSE.between, 0]) {
    for (const neighbours of [HASSE.neighbours, 2]) {
      const diagram = neighbourhood(r, between, neighbours);
      if (fits(diagram)) return diagram;
    }
  }
  return neighbourhood(r, 0, 1);
}

function drawHasse() {
  const r = state.selected, picture = byId("hasse", SVGSVGElement);
  if (!r) return;
  const room = (picture.parentElement ?? picture).clientWidth, diagram = fitted(r, room);
  const { width, height } = arrange(diagram);
  const edges = diagram.edges.flatMap(([u, v, kind]) => {
    const low = diagram.boxes.get(u), high = diagram.boxes.get(v);
    return low && high ? [svg("line", { class: `edge ${kind}`, x1: low.x, y1: low.y, x2: high.x, y2: high.y + high.height })] : [];
  });
  const boxes = [...diagram.boxes.values()].map((b) => svg("g", { class: `box ${b.kind}` },
    svg("title", {}, b.title), svg("rect", { x: b.x - b.width / 2, y: b.y, width: b.width, height: b.height, rx: 5 }),
    ...b.lines.map((line, i) => svg("text", { class: i === b.lines.length - 1 ? "note" : "", x: b.x, y: b.y + 1 + (i + 1) * HASSE.line, "text-anchor": "middle" }, line))));
  const scale = Math.min(1, room / width);
  fill(picture, { viewBox: `0 0 ${width} ${height}`, width: Math.floor(width * scale), height: height * scale }, []).replaceChildren(...edges, ...boxes);
  byId("hasse-meaning", HTMLElement).textContent = whyTight(r);
  byId("hasse-key", HTMLElement).textContent = "Each box is a closed itemset with its count; higher ones have more items. " +
    (r.from === r.to ? "" : "A neighbour shows how the rule would fare with it in place of that end, and ✗ marks those outside the threshold. ") + diagram.key;
}
