// The items of the top rules: antecedents on the left, a dot per rule, consequents on the right.

const network = byId("network", SVGSVGElement);
const NETWORK = { rules: 12, items: 22, line: 13, lines: 4, gap: 4 };

/** The first rules in view, for as long as their items fit, and the selected one. */
function topRules() {
  const chosen = state.selected ? [state.selected] : [];
  /** @param {"antecedent" | "consequent"} side @param {Rule} extra */
  const fits = (side, extra) => new Set([...chosen, extra].flatMap((r) => r[side])).size <= NETWORK.items;
  for (const r of state.view.slice(0, NETWORK.rules)) {
    if (chosen.includes(r)) continue;
    if (!fits("antecedent", r) || !fits("consequent", r)) break;
    chosen.push(r);
  }
  return chosen.sort((a, b) => state.view.indexOf(a) - state.view.indexOf(b));
}

function drawNetwork() {
  const top = topRules(), width = network.clientWidth, margin = Math.min(190, width * 0.36);
  /** Each item sits near the rules that use it. @param {"antecedent" | "consequent"} side */
  const column = (side) => {
    /** @type {Map<number, number[]>} */
    const uses = new Map();
    top.forEach((r, i) => (r[side].length ? r[side] : [-1]).forEach((item) => uses.set(item, [...(uses.get(item) ?? []), i])));
    /** @param {number[]} places */
    const mean = (places) => places.reduce((a, b) => a + b) / places.length;
    return [...uses].sort((a, b) => mean(a[1]) - mean(b[1]));
  };
  const columns = [column("antecedent"), column("consequent")];
  /** @param {number} item */
  const nameOf = (item) => (item < 0 ? "(any transaction)" : data.items[item]);
  const names = columns.map((items) => items.map(([item]) => wrapped(nameOf(item), margin - 8, NETWORK.lines)));
  const filled = names.map((side) => NETWORK.line * side.flat().length);
  const height = Math.max(360, ...names.map((side, i) => filled[i] + NETWORK.gap * side.length));
  /** @param {number} i @param {number} n */
  const y = (i, n) => ((i + 0.5) / n) * height;
  const edges = [], labels = [];
  for (const [side, items] of columns.entries()) {
    const x = side === 0 ? margin : width - margin, bend = (x + width / 2) / 2;
    let below = 0;
    for (const [i, [item, places]] of items.entries()) {
      const lines = names[side][i], room = NETWORK.line * lines.length + (height - filled[side]) / items.length, at = below + room / 2;
      below += room;
      const mark = places.some((p) => top[p] === state.selected) ? "chosen" : "";
      labels.push(svg("text", { class: mark, "text-anchor": side === 0 ? "end" : "start" }, svg("title", {}, nameOf(item)),
        ...lines.map((line, k) => svg("tspan", { x: x + (side === 0 ? -5 : 5), y: at + 4 + NETWORK.line * (k - (lines.length - 1) / 2) }, line))));
      for (const p of places) {
        const d = `M${x},${at}C${bend},${at} ${bend},${y(p, top.length)} ${width / 2},${y(p, top.length)}`;
        edges.push(svg("path", { class: top[p] === state.selected ? "edge chosen" : "edge", d }));
      }
    }
  }
  const dotsOfRules = top.map((r, i) => {
    const title = `${nameText(r.antecedent)} → ${nameText(r.consequent)}`;
    const dot = svg("circle", { class: r === state.selected ? "dot chosen" : "dot", cx: width / 2, cy: y(i, top.length), r: 8, fill: ramp(liftShade(formulas.lift(r))) }, svg("title", {}, title));
    dot.addEventListener("click", () => choose(r));
    return dot;
  });
  fill(network, { viewBox: `0 0 ${width} ${height}` }, []).replaceChildren(...edges, ...labels, ...dotsOfRules);
  byId("network-key", HTMLElement).textContent = `${counted(top.length, "rule")} from the top of the table, with the selected one. Each dot joins an antecedent, on the left, to its consequent, and has the colour of its lift.`;
}
