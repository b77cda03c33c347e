// Support against confidence, coloured by lift. It is a canvas, since there may be many dots.

const scatter = byId("scatter", HTMLCanvasElement);
const PLOT = { left: 56, right: 16, top: 40, bottom: 42, height: 360 };

/** @type {Map<number, Rule>} The rule with the highest lift in each small square. */
let dots = new Map();
/** @type {(r: Rule) => [number, number]} */
let dotAt = () => [0, 0];
let liftRange = [1, 1];

/** The place of a lift on the ramp. @param {number} lift */
function liftShade(lift) {
  return liftRange[1] > liftRange[0] ? Math.log(lift / liftRange[0]) / Math.log(liftRange[1] / liftRange[0]) : 0.5;
}

function setUpScatter() {
  scatter.addEventListener("click", (event) => {
    let best = null, least = 16;
    for (const r of dots.values()) {
      const [x, y] = dotAt(r), distance = Math.hypot(x - event.offsetX, y - event.offsetY);
      if (distance < least) [best, least] = [r, distance];
    }
    if (best) choose(best);
  });
}

function drawScatter() {
  const width = scatter.clientWidth, scale = devicePixelRatio, pen = scatter.getContext("2d");
  if (!pen || state.view.length === 0) return;
  Object.assign(scatter, { width: width * scale, height: PLOT.height * scale });
  pen.scale(scale, scale);
  pen.font = "12px system-ui, sans-serif";

  let fewest = Infinity, most = 0;
  liftRange = [Infinity, 0];
  for (const r of state.view) {
    const lift = formulas.lift(r);
    fewest = Math.min(fewest, r.count);
    most = Math.max(most, r.count);
    liftRange = [Math.min(liftRange[0], lift), Math.max(liftRange[1], lift)];
  }
  const low = fewest / data.transactions / 1.05, high = (most / data.transactions) * 1.05, weakest = Math.min(fractionValue(state.confidence), 0.99);
  const right = width - PLOT.right, floor = PLOT.height - PLOT.bottom, logarithmic = high / low > 12;
  const warp = logarithmic ? Math.log : (/** @type {number} */ support) => support;
  /** @param {number} support */
  const x = (support) => PLOT.left + ((warp(support) - warp(low)) / (warp(high) - warp(low))) * (right - PLOT.left);
  /** @param {number} confidence */
  const y = (confidence) => floor - 8 - ((confidence - weakest) / (1 - weakest)) * (floor - PLOT.top - 8);
  dotAt = (r) => [x(r.count / data.transactions), y(r.count / r.covered)];

  /** @param {string} text @param {number} atX @param {number} atY @param {CanvasTextAlign} align */
  const label = (text, atX, atY, align) => {
    Object.assign(pen, { fillStyle: themed("quiet"), textAlign: align }).fillText(text, atX, atY);
  };
  /** @param {number} share */
  const tickText = (share) => `${Number((100 * share).toPrecision(4))}%`;
  const decades = Array.from({ length: 10 }, (_, k) => (high / low > 300 ? [1] : [1, 3]).map((m) => m * 10 ** -k)).flat();
  for (const support of (logarithmic ? decades : ticks(low, high, width / 90)).filter((s) => s >= low && s <= Math.min(high, 1))) {
    Object.assign(pen, { fillStyle: themed("line") }).fillRect(x(support), PLOT.top, 1, floor - PLOT.top);
    label(tickText(support), x(support), floor + 16, "center");
  }
  for (const confidence of ticks(weakest, 1, 5)) {
    Object.assign(pen, { fillStyle: themed("line") }).fillRect(PLOT.left, y(confidence), right - PLOT.left, 1);
    label(tickText(confidence), PLOT.left - 8, y(confidence) + 4, "right");
  }
  label(logarithmic ? "support (log scale)" : "support", (PLOT.left + right) / 2, PLOT.height - 6, "center");
  label("confidence", 0, 18, "left");
  const keyEnd = right - textWidth(rounded(liftRange[1])) - 6;
  for (let i = 0; i < 70; i++) Object.assign(pen, { fillStyle: ramp(i / 69) }).fillRect(keyEnd - 70 + i, 8, 1.5, 11);
  label(`lift ${rounded(liftRange[0])}`, keyEnd - 76, 18, "right");
  label(rounded(liftRange[1]), right, 18, "right");

  dots = new Map();
  for (const r of state.view) {
    const [atX, atY] = dotAt(r), square = Math.round(atX / 3) * 1000 + Math.round(atY / 3), other = dots.get(square);
    if (!other || formulas.lift(r) > formulas.lift(other)) dots.set(square, r);
  }
  const shades = Array.from({ length: 33 }, (_, i) => ({ colour: ramp(i / 32), path: new Path2D() })), radius = dots.size > 1000 ? 2.2 : 4;
  for (const r of dots.values()) {
    const [atX, atY] = dotAt(r), { path } = shades[Math.round(32 * liftShade(formulas.lift(r)))];
    path.moveTo(atX + radius, atY);
    path.arc(atX, atY, radius, 0, 2 * Math.PI);
  }
  for (const { colour, path } of shades) Object.assign(pen, { fillStyle: colour }).fill(path);
  if (!state.selected) return;
  pen.beginPath();
  pen.arc(...dotAt(state.selected), 8, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: themed("outside"), lineWidth: 2.5 }).stroke();
}
