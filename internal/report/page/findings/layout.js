// Places the boxes of a network by simulated annealing. No two ever overlap, and none leaves the frame.

/** @typedef {{x: number, y: number, width: number, height: number}} Spot Its x and y are the middle. */

const LAYOUT = { gap: 10, length: 34, movesEach: 700, crossing: 45, covering: 160, crowding: 30 };

/** @param {Spot} a @param {Spot} b @param {Spot} c @param {Spot} d Whether the line a-b crosses c-d. */
function crosses(a, b, c, d) {
  /** @param {Spot} p @param {Spot} q @param {Spot} r */
  const side = (p, q, r) => (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x);
  return side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
}

/** Whether the line a-b passes under a third box. @param {Spot} a @param {Spot} b @param {Spot} box */
function covers(a, b, box) {
  const w = box.width / 2 + 5, h = box.height / 2 + 5, dx = b.x - a.x, dy = b.y - a.y;
  return box !== a && box !== b && Math.abs(box.x - (a.x + b.x) / 2) < w + Math.abs(dx) / 2 && Math.abs(box.y - (a.y + b.y) / 2) < h + Math.abs(dy) / 2 &&
    Math.abs(dx * (box.y - a.y) - dy * (box.x - a.x)) < Math.abs(dx) * h + Math.abs(dy) * w;
}

/** The shares of the line a-b at which it leaves a, and enters b. @param {Spot} a @param {Spot} b */
function inTheOpen(a, b) {
  const dx = Math.abs(b.x - a.x), dy = Math.abs(b.y - a.y);
  return [Math.min(a.width / dx, a.height / dy) / 2, 1 - Math.min(b.width / dx, b.height / dy) / 2];
}

/** Deals the boxes into rows, and returns the height that gives them room to move. @param {Spot[]} spots @param {number} width */
function dealOut(spots, width) {
  let x = 0, row = 0;
  for (const s of spots) {
    if (x > 0 && x + s.width > width) [x, row] = [0, row + 1];
    Object.assign(s, { x: x + s.width / 2, y: row });
    x += s.width + 3 * LAYOUT.gap;
  }
  const pitch = 1.9 * (Math.max(...spots.map((s) => s.height)) + LAYOUT.gap), height = Math.max(300, (row + 1) * pitch);
  for (const s of spots) s.y = ((s.y + 0.5) * height) / (row + 1);
  return height;
}

/** Moves the spots, the same way each time, and returns the height that they fill. @param {Spot[]} spots @param {[Spot, Spot][]} links @param {number} width */
function layOut(spots, links, width) {
  const height = dealOut(spots, width), own = new Map(spots.map((s) => [s, links.filter((link) => link.includes(s))]));
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  /** @param {Spot} s */
  const cost = (s) => {
    if (Math.abs(s.x - width / 2) > (width - s.width) / 2 + 1e-6 || Math.abs(s.y - height / 2) > (height - s.height) / 2) return Infinity;
    let sum = 0.03 * Math.hypot(s.x - width / 2, s.y - height / 2);
    for (const t of spots) {
      const gap = Math.max(Math.abs(s.x - t.x) - (s.width + t.width) / 2, Math.abs(s.y - t.y) - (s.height + t.height) / 2);
      if (t !== s && gap < LAYOUT.gap / 2) return Infinity;
      if (t !== s && gap < LAYOUT.crowding) sum += (LAYOUT.crowding - gap) ** 2 / 20;
    }
    for (const [a, b] of links) if (covers(a, b, s)) sum += LAYOUT.covering;
    for (const [a, b] of own.get(s) ?? []) {
      const [from, to] = inTheOpen(a, b), length = Math.hypot(a.x - b.x, a.y - b.y);
      sum += 0.3 * length + 4 * Math.max(0, LAYOUT.length - (to - from) * length);
      for (const t of spots) if (covers(a, b, t)) sum += LAYOUT.covering;
      for (const link of links) if (crosses(a, b, link[0], link[1])) sum += LAYOUT.crossing;
    }
    return sum;
  };
  const moves = LAYOUT.movesEach * spots.length;
  for (let move = 0; move < moves; move++) {
    const cooled = move / moves, heat = 90 * 0.01 ** cooled, s = spots[move % spots.length], { x, y } = s;
    const other = random() < 0.15 ? spots[Math.floor(random() * spots.length)] : s, reach = random() < 0.3 ? width : 120 * (1.1 - cooled);
    const total = () => cost(s) + (other === s ? 0 : cost(other)), before = total();
    const to = other === s ? { x: x + (random() - 0.5) * reach, y: y + (random() - 0.5) * reach } : { x: other.x, y: other.y };
    Object.assign(other, { x, y });
    Object.assign(s, to);
    if (total() < before - heat * Math.log(random())) continue;
    Object.assign(other, to);
    Object.assign(s, { x, y });
  }
  const top = Math.min(...spots.map((s) => s.y - s.height / 2));
  for (const s of spots) s.y -= top;
  return Math.max(...spots.map((s) => s.y + s.height / 2));
}
