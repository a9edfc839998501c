"use strict";
// What the page's parts share. Text reaches the page only as text nodes, never as markup.

/**
 * The elements of index.html that are used as more than an HTMLElement, by their ids.
 * @typedef {{files: HTMLInputElement, pasted: HTMLTextAreaElement, report: HTMLIFrameElement,
 *   solve: HTMLButtonElement, stop: HTMLButtonElement}} Elements
 */
/** @type {<Id extends string>(id: Id) => Id extends keyof Elements ? Elements[Id] : HTMLElement} */
const byId = id => /** @type {any} */ (document.getElementById(id));
const bundle = JSON.parse(byId("bundle").textContent);

const MOST_MEGABYTES = 50;
const POINTER = "The allotter command has no such limit: see its README.";

const state = {
  problem: "match",
  /** Each is {name, bytes, use, sheets}. Its use is the option that it is given to. */
  files: [],
  /** By option, what the user typed. */
  values: {},
  /** Rows of a plan, by their key. */
  pins: new Map(),
  forbidden: new Map(),
  /** The last result with a plan. */
  last: null,
  /** By problem, its options as the engine declares them. */
  options: {}
};

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 * @param {string} [text]
 */
function add(parent, tag, attributes = {}, text) {
  const node = parent.appendChild(document.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return node;
}

function button(parent, text, onClick, attributes = {}) { add(parent, "button", attributes, text).onclick = onClick; }

/** `choices` are pairs of a value and its words. */
function menu(parent, attributes, choices, chosen, onChange) {
  const select = add(parent, "select", attributes);
  for (const [value, words] of choices) add(select, "option", {value}, words);
  select.value = chosen;
  select.onchange = () => onChange(select.value);
}

function say(node, text) {
  node.textContent = text;
  node.hidden = !text;
}

const sentence = text =>
  text.replace(/^[a-z](?![^ ]*\.[a-z])/, letter => letter.toUpperCase()) + (/[.?]$/.test(text) ? "" : ".");
const labelOf = name => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
const figure = value =>
  (Number.isFinite(value) ? value.toLocaleString("en", {maximumSignificantDigits: 7}) : "none yet");
const encoded = text => new TextEncoder().encode(text);

function download(name, content) {
  const link =
    Object.assign(document.createElement("a"), {href: URL.createObjectURL(new Blob([content])), download: name});
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
