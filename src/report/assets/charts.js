"use strict";
// What the pictures share. Text reaches the page only as text nodes, never as markup.

// Red is kept for trouble, and so is not among these.
const BLUE = "#1565a8", GREEN = "#17734a", PURPLE = "#7e3fa8", INK = "#1c2530", GREY = "#dde2e7";
const COLOURS = [BLUE, GREEN, PURPLE, "#a87400", "#0e8f9e", "#b8408c", "#6b8e23", "#5a6672"];
const colourOf = index => COLOURS[index % COLOURS.length];
const redraws = [];

function fill(node, attributes, parent, text) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}
/**
 * @type {<Tag extends keyof HTMLElementTagNameMap>(parent: Element, tag: Tag, attributes?: object, text?: string) =>
 *   HTMLElementTagNameMap[Tag]}
 */
const add = (parent, tag, attributes = {}, text) => fill(document.createElement(tag), attributes, parent, text);
const draw = (parent, tag, attributes = {}, text) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, parent, text);

const figure = (value, digits = 6) => value.toLocaleString("en", {
  maximumSignificantDigits: digits,
  notation: value && (Math.abs(value) < 1e-5 || Math.abs(value) >= 1e10) ? "scientific" : "standard"
});
const extent = values =>
  values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
/** @type {(domain: number[], range: number[]) => (value: number) => number} */
const scale = ([low, high], [from, to]) => value => from + (value - low) / (high - low || 1) * (to - from);

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";
const widest = names => extent([0, ...names.map(name => ruler.measureText(name).width)])[1];
function fitted(name, room) {
  const letters = [...name];
  if (widest([name]) <= room) return name;
  while (letters.length > 1 && widest([letters.join("") + "…"]) > room) letters.pop();
  return letters.join("") + "…";
}

/**
 * Round values within a range, about `count` of them and no closer than `least`.
 * @param {number[]} range
 */
function ticks([low, high], count, least = 0) {
  const rough = Math.max((high - low) / Math.max(count, 1), least), unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find(multiple => multiple * unit >= rough * 0.999), first = Math.ceil(low / step);
  if (!(step > 0)) return [low];
  return Array.from({length: Math.floor(high / step + 1e-9) - first + 1}, (_, k) => (first + k) * step + 0);
}

/** @param {number[]} range */
function padded([low, high]) {
  const margin = Math.max((high - low) * 0.06, Math.abs(high) * (low < high ? 1e-9 : 0.02)) || 1;
  return [low - margin, high + margin];
}

function section(id, title, hint) {
  const node = add(document.getElementById("pictures"), "section", {id});
  add(node, "h2", {}, title);
  if (hint) add(node, "p", {class: "hint"}, hint);
  return node;
}

function legend(parent, entries) {
  const node = add(parent, "div", {class: "legend"});
  for (const [colour, name] of entries) {
    const entry = add(node, "span");
    add(entry, "i").style.background = colour;
    entry.append(name);
  }
}

function menu(parent, title, names, onChange) {
  const select = add(add(parent, "label", {}, title + " "), "select");
  names.forEach((name, value) => add(select, "option", {value}, name));
  select.onchange = () => onChange(+select.value);
}

/** paint(svg, width) draws, and returns the height and perhaps describe(x, y). Returns a function that redraws. */
function chart(parent, label, paint, scrolls = false) {
  const holder = add(parent, "div", scrolls ? {class: "scroll"} : {});
  const readout = add(parent, "p", {class: "readout"});
  function redraw() {
    holder.replaceChildren();
    const svg = draw(holder, "svg", {role: "img", "aria-label": label});
    const width = Math.max(holder.clientWidth, 240), {height, describe} = paint(svg, width);
    fill(svg, {width, viewBox: `0 0 ${width} ${height}`}, holder);
    svg.onpointermove = svg.onpointerdown = event => {
      const box = svg.getBoundingClientRect(), ratio = width / box.width;
      readout.textContent = describe?.((event.clientX - box.left) * ratio, (event.clientY - box.top) * ratio) ?? "";
    };
  }
  redraws.push(redraw);
  redraw();
  return redraw;
}

/** Upright grid lines, with their labels at the height `at`. */
function marksAcross(svg, x, marks, top, bottom, at, width) {
  for (const [value, text] of marks) {
    draw(svg, "path", {d: `M${x(value)},${top}V${bottom}`, stroke: GREY});
    const half = widest([text]) / 2;
    draw(svg, "text",
      {x: Math.min(Math.max(x(value), half), width - half), y: at, "text-anchor": "middle", class: "axis"}, text);
  }
}

/**
 * Draws grid lines and labels. Returns the scales x and y, and valueAt, the inverse of x.
 * `across` and `up` are the ranges of x and y. `marks` gives about `count` pairs of an x and its label. `left` is
 * where the plot begins, and `least` is the smallest step between lines of y.
 * @param {{across: number[], up: number[], xTitle: string, yTitle: string, marks?: (count: number) => any[],
 *   left?: number, least?: number}} settings
 */
function axes(svg, width, height, settings) {
  const {across, up, xTitle, yTitle, marks, left, least} = settings;
  const levels = ticks(up, height / 46, least), names = levels.map(level => figure(level, 12));
  const span = [left ?? widest(names) + 12, width - 12], x = scale(across, span), y = scale(up, [height - 38, 22]);
  levels.forEach((level, k) => {
    draw(svg, "path", {d: `M${span[0]},${y(level)}H${span[1]}`, stroke: GREY});
    draw(svg, "text", {x: span[0] - 6, y: y(level) + 4, "text-anchor": "end", class: "axis"}, names[k]);
  });
  const count = (span[1] - span[0]) / 95;
  marksAcross(
    svg, x, marks?.(count) ?? ticks(across, count).map(v => [v, figure(v, 12)]), 22, height - 38, height - 22, width);
  draw(svg, "text", {x: span[1], y: height - 5, "text-anchor": "end", class: "axis"}, xTitle);
  draw(svg, "text", {x: 0, y: 12, class: "axis"}, yTitle);
  return {x, y, valueAt: scale(span, across)};
}

/** A line that holds each value until the next point. */
function steps(svg, points, x, y, attributes) {
  const d = points.map(([a, b], k) => (k ? `H${x(a)}V${y(b)}` : `M${x(a)},${y(b)}`)).join("");
  draw(svg, "path", {d, fill: "none", "stroke-width": 2, ...attributes});
}
