// The search page: finds the sections (search.py) that hold every word typed.

import { add } from "../../explorers/js/elements.js";

/** @typedef {{page: string, title: string, anchor: string, heading: string, text: string}} Section */

const MOST = 40; // results shown
const [BEFORE, AFTER] = [70, 170]; // characters of an excerpt, around its match
/** @type {Record<string, string>} */
const GREEK = { alpha: "α", beta: "β", gamma: "γ", delta: "δ", theta: "θ", kappa: "κ", lambda: "λ", rho: "ρ" };

/** @type {Section[]} */
const sections = JSON.parse(document.getElementById("sections")?.textContent ?? "[]");
const box = /** @type {HTMLInputElement} */ (document.querySelector("input"));
const list = /** @type {HTMLElement} */ (document.querySelector("ol"));
const count = /** @type {HTMLElement} */ (document.querySelector("[role=status]"));

/** A pattern for a typed word, in the ways that the course may spell it. @param {string} word */
function spellings(word) {
  return word
    .replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")
    .replace(/['’′]/g, "['’′]")
    .replace(/_/g, "_?") // a formula's λ_n reads λn
    .replace(/(?<=[iy])z/g, "[sz]") // randomized, analyze
    .replace(new RegExp(Object.keys(GREEK).join("|"), "g"), (name) => `(?:${name}|${GREEK[name]})`);
}

/** Matches a pattern where a word starts, so that "JS" does not find "AJS". @param {string} pattern */
const starting = (pattern) => new RegExp(`(?<![a-z])(${pattern})`, "giu");

/** A match in the heading counts for most, and repeats for less and less. @param {Section} section @param {RegExp} term */
function weight({ heading, text }, term) {
  const inText = text.match(term)?.length ?? 0;
  return (heading.match(term) ? 4 : 0) + Math.log2(1 + inText);
}

/** The best first. Words that stand together, as typed, count extra. @param {RegExp[]} terms @param {RegExp} phrase */
function ranked(terms, phrase) {
  return sections
    .map((section) => ({ section, weights: terms.map((term) => weight(section, term)) }))
    .filter(({ weights }) => weights.every(Boolean))
    .map(({ section, weights }) => ({ section, score: Math.min(...weights) + 3 * weight(section, phrase) }))
    .sort((a, b) => b.score - a.score)
    .map(({ section }) => section);
}

/** Whole words from around a place in a text. @param {string} text @param {number} place */
function excerpt(text, place) {
  const start = place > BEFORE ? text.lastIndexOf(" ", place - BEFORE) + 1 : 0;
  const end = text.indexOf(" ", place + AFTER);
  return (start ? "… " : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`);
}

/** Write a text, with its matches marked. @param {Element} parent @param {string} text @param {RegExp} term */
function marked(parent, text, term) {
  text.split(term).forEach((piece, k) => add(parent, k % 2 ? "mark" : "span", { textContent: piece }));
}

function search() {
  const words = (box.value.toLowerCase().match(/[^\s\-–,;?"“”]+/g) ?? []).map(spellings);
  const [phrase, any] = [starting(words.join("[\\s\\-–,]+")), starting(words.join("|"))];
  const found = words.length ? ranked(words.map(starting), phrase) : [];
  list.replaceChildren();
  for (const { page, title, anchor, heading, text } of found.slice(0, MOST)) {
    const item = add(list, "li");
    marked(add(item, "a", { href: `${page}#${encodeURIComponent(anchor)}` }), heading, any);
    if (title !== heading) add(item, "small", { textContent: title });
    const place = [text.search(phrase), text.search(any), 0].find((index) => index >= 0) ?? 0;
    marked(add(item, "p"), excerpt(text, place), any);
  }
  if (!words.length) count.textContent = "";
  else if (!found.length) count.textContent = "No section holds all of that. Try fewer or shorter words.";
  else if (found.length > MOST) count.textContent = `The best ${MOST} of ${found.length} sections.`;
  else count.textContent = found.length > 1 ? `${found.length} sections.` : "1 section.";
}

/** Keep the words in the address, so that Back returns to these results. */
const remember = () => history.replaceState(null, "", `?${new URLSearchParams({ q: box.value })}`);

box.oninput = search;
box.onchange = list.onclick = remember;
box.form?.addEventListener("submit", (event) => {
  event.preventDefault();
  list.querySelector("a")?.click();
});
addEventListener("keydown", (event) => {
  const stride = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  /** @type {HTMLElement[]} */
  const stops = [box, ...list.querySelectorAll("a")];
  const here = stops.findIndex((stop) => stop === event.target);
  if (!stride || here < 0 || event.altKey) return;
  event.preventDefault();
  stops[here + stride]?.focus();
});

box.value = new URLSearchParams(location.search).get("q") ?? "";
box.focus();
search();
