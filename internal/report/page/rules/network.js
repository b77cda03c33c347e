// The items of the top rules: antecedents on the left, a dot per rule, consequents on the right.

const network = byId("network", SVGSVGElement);
const NETWORK = { rules: 12, items: 22, line: 17 };

/** The first rules in view, for as long as their items fit, and the selected one. */
function topRules() {
  const chosen = state.selected ? [state.selected] : [];
  /** @param {"antecedent" | "consequent"} side @param {Rule} extra */
  const fits = (side, extra) => new Set([...chosen, extra].flatMap((r) => data.sets[r[side]])).size <= NETWORK.items;
  for (const r of state.view.slice(0, NETWORK.rules)) {
    if (chosen.includes(r)) continue;
    if (!fits("antecedent", r) || !fits("consequent", r)) break;
    chosen.push(r);
  }
  return chosen.sort((a, b) => state.view.indexOf(a) - state.view.indexOf(b));
}

function drawNetwork() {
  const top = topRules(), width = network.clientWidth, margin = Math.min(170, width * 0.3);
  /** Each item sits near the rules that use it. @param {"antecedent" | "consequent"} side */
  const column = (side) => {
    /** @type {Map<number, number[]>} */
    const uses = new Map();
    top.forEach((r, i) => (data.sets[r[side]].length ? data.sets[r[side]] : [-1]).forEach((item) => uses.set(item, [...(uses.get(item) ?? []), i])));
    /** @param {number[]} places */
    const mean = (places) => places.reduce((a, b) => a + b) / places.length;
    return [...uses].sort((a, b) => mean(a[1]) - mean(b[1]));
  };
  const columns = [column("antecedent"), column("consequent")];
  const height = Math.max(360, NETWORK.line * Math.max(columns[0].length, columns[1].length));
  /** @param {number} i @param {number} n */
  const y = (i, n) => ((i + 0.5) / n) * height;
  const edges = [], labels = [];
  for (const [side, items] of columns.entries()) {
    const x = side === 0 ? margin : width - margin, bend = (x + width / 2) / 2;
    for (const [i, [item, places]] of items.entries()) {
      const name = item < 0 ? "(any transaction)" : data.items[item], at = y(i, items.length);
      const mark = places.some((p) => top[p] === state.selected) ? "chosen" : "";
      labels.push(svg("text", { class: mark, x: x + (side === 0 ? -5 : 5), y: at + 4, "text-anchor": side === 0 ? "end" : "start" }, clipped(name, margin - 8), svg("title", {}, name)));
      for (const p of places) {
        const d = `M${x},${at}C${bend},${at} ${bend},${y(p, top.length)} ${width / 2},${y(p, top.length)}`;
        edges.push(svg("path", { class: top[p] === state.selected ? "edge chosen" : "edge", d }));
      }
    }
  }
  const dotsOfRules = top.map((r, i) => {
    const title = `${nameText(data.sets[r.antecedent])} → ${nameText(data.sets[r.consequent])}`;
    const dot = svg("circle", { class: r === state.selected ? "dot chosen" : "dot", cx: width / 2, cy: y(i, top.length), r: 8, fill: ramp(liftShade(formulas.lift(r))) }, svg("title", {}, title));
    dot.addEventListener("click", () => choose(r));
    return dot;
  });
  fill(network, { viewBox: `0 0 ${width} ${height}` }, []).replaceChildren(...edges, ...labels, ...dotsOfRules);
  byId("network-key", HTMLElement).textContent = `${counted(top.length, "rule")} from the top of the table, with the selected one. Each dot joins an antecedent, on the left, to its consequent, and has the colour of its lift.`;
}
