// Helpers for building the page. Users' text only ever becomes text nodes.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${id}`);
  return element;
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children */
function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children */
function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {number} n */
function whole(n) {
  return n.toLocaleString("en-US");
}

/** @param {number} n @param {string} noun */
function counted(n, noun) {
  return `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/** Never rounds up to 100%. @param {number} share */
function percent(share) {
  if (share > 0 && share < 0.01) return `${Number((100 * share).toPrecision(2))}%`;
  return `${(share < 1 ? Math.min(100 * share, 99.9) : 100 * share).toFixed(1)}%`;
}

/** @param {number} x */
function rounded(x) {
  if (Number.isNaN(x)) return "n/a";
  if (!Number.isFinite(x)) return "∞";
  const size = Math.abs(x);
  if (size !== 0 && size < 1e-4) return x.toExponential(1);
  return x.toFixed(size >= 1000 ? 0 : size >= 0.1 || size === 0 ? 2 : 4);
}

/** Round values from low to high, about that many. @param {number} low @param {number} high @param {number} about */
function ticks(low, high, about) {
  const rough = (high - low) / about;
  if (!(rough > 0)) return [low];
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((k) => k * unit >= rough) ?? 10);
  const values = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + step * 1e-9; k++) values.push(Number((k * step).toPrecision(12)));
  return values;
}

const ruler = document.createElement("canvas").getContext("2d");

/** The width of text in a picture. @param {string} text */
function textWidth(text) {
  if (!ruler) return 7 * text.length;
  ruler.font = "600 12px system-ui, sans-serif";
  return ruler.measureText(text).width;
}

/** Cuts text to a width, and shows that it did. @param {string} text @param {number} width */
function clipped(text, width) {
  if (textWidth(text.slice(0, 200)) <= width && text.length <= 200) return text;
  const letters = [...text.slice(0, 200)];
  while (letters.length > 1 && textWidth(`${letters.join("")}…`) > width) letters.pop();
  return `${letters.join("")}…`;
}

/** A name in at most that many lines, broken between words where it can be. @param {string} name @param {number} width @param {number} most @returns {string[]} */
function wrapped(name, width, most) {
  const line = clipped(name, width);
  if (line === name || most === 1) return [line];
  const fitting = line.slice(0, -1), words = /^.*[ _/-]/su.exec(name.slice(0, fitting.length + 1))?.[0] ?? fitting;
  return [words.trimEnd(), ...wrapped(name.slice(words.length), width, most - 1)];
}

/** A colour of the theme. @param {string} name */
function themed(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** A ramp after viridis, which reads the same without colour vision. @param {number} t from 0 to 1 */
function ramp(t) {
  const stops = [[240, 215, 40], [94, 201, 98], [33, 145, 140], [59, 82, 139], [68, 1, 84]];
  if (matchMedia("screen and (prefers-color-scheme: dark)").matches) stops.reverse().shift();
  const at = Math.max(0, Math.min(1, t)) * (stops.length - 1);
  const i = Math.min(Math.floor(at), stops.length - 2);
  return `rgb(${stops[i].map((c, k) => Math.round(c + (stops[i + 1][k] - c) * (at - i))).join(",")})`;
}

/** A measure's entry in a list of definitions. @param {{name: string, meaning: string}} measure @param {string} value */
function definition(measure, value) {
  return [html("dt", {}, html("span", {}, measure.name), html("span", { class: "number" }, value)), html("dd", {}, measure.meaning)];
}
