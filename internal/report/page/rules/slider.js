// The confidence slider, and the curve of the basis's size along it.

const slider = byId("slider", HTMLInputElement);
const confidenceBox = byId("confidence", HTMLInputElement);
const curve = byId("curve", SVGSVGElement);
const STEPS = 1000;
/** The curve's margins match the slider's, so that its thumb stays under the mark. */
const CURVE = { left: 60, right: 18, top: 10, bottom: 20, height: 130 };
const firstStep = Number((start.num * BigInt(STEPS)) / start.den);

/** The first step stands for the run's own confidence. @param {number} step */
function slideTo(step) {
  state.confidence = step <= firstStep ? start : { num: BigInt(Math.min(step, STEPS)), den: BigInt(STEPS) };
  confidenceBox.value = fractionText(state.confidence);
  confidenceBox.setAttribute("aria-invalid", "false");
  refresh();
}

function setUpSlider() {
  Object.assign(slider, { min: String(firstStep), max: String(STEPS), value: String(firstStep), disabled: firstStep === STEPS });
  confidenceBox.value = fractionText(start);
  slider.addEventListener("input", () => slideTo(slider.valueAsNumber));
  confidenceBox.addEventListener("input", () => {
    const f = parseFraction(confidenceBox.value);
    const valid = f !== null && f.num <= f.den && f.num * start.den >= start.num * f.den;
    confidenceBox.setAttribute("aria-invalid", String(!valid));
    byId("confidence-help", HTMLElement).textContent = valid ? "Drag the slider, or type 0.9, 90% or 9/10." : `Give a confidence from ${fractionText(start)} to 1.`;
    if (!valid) return;
    state.confidence = f;
    refresh();
  });
  confidenceBox.addEventListener("change", () => (confidenceBox.value = fractionText(state.confidence)));
  /** @param {PointerEvent} event */
  const drag = (event) => {
    if (event.buttons !== 1) return;
    const box = curve.getBoundingClientRect();
    slideTo(Math.round(firstStep + ((event.clientX - box.left - CURVE.left) / (box.width - CURVE.left - CURVE.right)) * (STEPS - firstStep)));
  };
  curve.addEventListener("pointerdown", drag);
  curve.addEventListener("pointermove", drag);

  let meaning = "Here the slider only hides the rules below a confidence. It does not work out this table anew, so run taut again for the table at that confidence.";
  if (data.rebases) {
    meaning = `The slider gives the ${data.basis === "bstar" ? "basis B*" : "complete basis"} at any confidence${data.filtered ? ", less the rules that the run filtered out" : ""}. ` +
      "As it rises, a rule that no longer holds gives way to the more confident ones that it implied, so the basis can grow as well as shrink.";
  }
  byId("slider-meaning", HTMLElement).textContent = meaning;
}

function drawSlider() {
  slider.value = String(Math.floor(fractionValue(state.confidence) * STEPS + 1e-9));
  slider.setAttribute("aria-valuetext", `${fractionText(state.confidence)}, ${counted(state.size, "rule")}`);
  byId("size", HTMLElement).textContent = counted(state.size, "rule") + (isExact() ? "" : " kept");
  const notice = byId("inexact", HTMLElement), parts = [];
  if (data.kept < data.total) {
    parts.push(`At confidence ${fractionText(start)} this page keeps the top ${whole(data.kept)} of ${whole(data.total)} rules by ${data.sort}${data.rebases ? ", and the most confident of the rest" : ""}.`);
  }
  if (data.exactAbove) {
    const [num, den] = data.exactAbove;
    parts.push(num === den ? "To stay small it leaves rules out at every confidence." :
      `To stay small it leaves out some rules of confidence ${num}/${den} or less. The slider is exact above that, which is from ${(Math.floor((num * STEPS) / den) + 1) / STEPS} on; the curve is exact throughout.`);
  }
  notice.textContent = parts.join(" ");
  notice.hidden = parts.length === 0;
  drawCurve();
}

function drawCurve() {
  const width = curve.clientWidth, floor = CURVE.height - CURVE.bottom;
  const sizes = [data.rebases ? data.total : data.kept, ...data.curve.slice(firstStep + 1)];
  const most = Math.max(1, state.size, ...sizes);
  /** @param {number} confidence */
  const x = (confidence) => CURVE.left + ((confidence * STEPS - firstStep) / Math.max(STEPS - firstStep, 1)) * (width - CURVE.left - CURVE.right);
  /** @param {number} size */
  const y = (size) => floor - (size / most) * (floor - CURVE.top);
  const trace = sizes.map((size, i) => (i === 0 ? `M${CURVE.left},${y(size)}` : `V${y(size).toFixed(1)}H${x((firstStep + i) / STEPS).toFixed(1)}`)).join("");
  const at = x(fractionValue(state.confidence));
  curve.setAttribute("viewBox", `0 0 ${width} ${CURVE.height}`);
  curve.replaceChildren(
    svg("path", { class: "area", d: `${trace}V${floor}H${CURVE.left}Z` }),
    ...ticks(0, most, 3).filter(Number.isInteger).flatMap((size) => [
      svg("line", { class: "grid", x1: CURVE.left, x2: width - CURVE.right, y1: y(size), y2: y(size) }),
      svg("text", { class: "axis", x: CURVE.left - 8, y: y(size) + 4, "text-anchor": "end" }, size >= 1e6 ? `${size / 1e6}M` : whole(size)),
    ]),
    ...ticks(firstStep / STEPS, 1, width / 90).map((c) => svg("text", { class: "axis", x: x(c), y: CURVE.height - 4, "text-anchor": "middle" }, String(c))),
    svg("path", { class: "trace", d: trace }),
    svg("line", { class: "cursor", x1: at, x2: at, y1: CURVE.top - 6, y2: floor }),
  );
  if (isExact()) curve.append(svg("circle", { class: "cursor", cx: at, cy: y(state.size), r: 4.5 }));
  if (data.exactAbove) {
    const end = x(data.exactAbove[0] / data.exactAbove[1]);
    curve.append(svg("rect", { class: "partial", x: CURVE.left, y: CURVE.top, width: Math.max(end - CURVE.left, 0), height: floor - CURVE.top }));
  }
}
