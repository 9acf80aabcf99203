// Puts a form under each exercise that has one (`Exercise.form`, in exercises.py). Python worked
// out every tolerance, rounding and hint. This only reads what is typed, and looks it up.

/**
 * @typedef {{kind: "right" | "mistake" | "wrong", text: string}} Verdict
 * @typedef {string | [centre: number, reach: number][]} Target A word, or the windows of a number.
 * @typedef {{targets: Target[], verdict: Verdict, factor: number}} Rule
 * @typedef {{numeric: boolean[], rules: Rule[], junk: Verdict, other: Verdict}} Typed
 * @typedef {{items: string[], verdicts: Record<string, Verdict>}} Choice
 */

const TRUTHS = new Map(Object.entries({ yes: 1, true: 1, no: 0, false: 0 }));
const DIGITS = String.raw`\d(?:_?\d)*`;
const NUMBER = new RegExp( // what Python's float() takes
  String.raw`^[-+]?(?:(?:${DIGITS}\.?|(?:${DIGITS})?\.${DIGITS})(?:e[-+]?${DIGITS})?|inf|infinity|nan)$`,
);

/** The digit 0 to 9, in any script. Unicode keeps each ten together, in order. @param {string} digit */
function plainDigit(digit) {
  const code = digit.codePointAt(0) ?? 0;
  let place = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(code - place - 1))) place++;
  return `${place % 10}`;
}

/** A number or a word, as `_flat` reads it in Python. @param {string} text */
function read(text) {
  const unquoted = text.trim().replace(/^["'“”‘’]+|["'“”‘’]+$/g, "");
  const word = unquoted.toLowerCase().replaceAll("ß", "ss").replaceAll("ς", "σ").replaceAll("−", "-");
  const figure = word.replace(/%$/, "").trim().replace(/\p{Nd}/gu, plainDigit);
  if (!NUMBER.test(figure)) return TRUTHS.get(word) ?? word;
  const number = Number(figure.replaceAll("_", "").replace(/inf.*/, "Infinity"));
  return word.endsWith("%") ? number / 100 : number;
}

/** @param {string | number} value @param {Target} target @param {number} factor */
function hits(value, target, factor) {
  if (typeof value === "string" || typeof target === "string") return value === target;
  return target.some(([centre, reach]) => value * factor === centre || Math.abs(value * factor - centre) <= reach);
}

/**
 * The verdict that `Exercise.check` gives.
 * @param {Typed | Choice} form @param {string[]} entries The fields' texts, or "1" and "0" for ticks.
 * @returns {Verdict | undefined}
 */
export function judge(form, entries) {
  if ("items" in form) return form.verdicts[entries.join("")];
  const found = entries.map(read);
  const met = form.rules.find(
    ({ targets, factor }) => targets.length === found.length && found.every((value, k) => hits(value, targets[k], factor)),
  );
  if (met) return met.verdict;
  return found.some((value, k) => typeof value === "string" && form.numeric[k]) ? form.junk : form.other;
}

/** @param {string} tag @param {object} properties @param {...(Node | string)} children */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The form's legend, and its boxes to tick or fields to type in. @param {Typed | Choice} form */
function fields(form) {
  if ("items" in form) {
    const boxes = form.items.map((item) => element("label", {}, element("input", { type: "checkbox" }), item));
    return [element("legend", {}, "Tick all that apply"), ...boxes];
  }
  const count = form.numeric.length;
  // The full keyboard, since a phone's number pad may have no minus sign.
  const field = { type: "text", required: true, autocomplete: "off", autocapitalize: "off", spellcheck: false };
  const inputs = form.numeric.map((numeric, k) =>
    element("input", {
      ...field,
      ariaLabel: count > 1 ? `Answer ${k + 1} of ${count}` : "Your answer",
      placeholder: numeric ? "a number" : "a word",
    }),
  );
  return [element("legend", {}, count > 1 ? `Your ${count} answers, in the order asked` : "Your answer"), ...inputs];
}

/** @param {Typed | Choice} form @param {string} name */
function answerForm(form, name) {
  const group = element("fieldset", {}, ...fields(form), element("button", {}, "Check"));
  const line = element("p", { className: "verdict-line", role: "status" });
  const root = element("form", { ariaLabel: name }, group, line);
  root.oninput = () => line.replaceChildren(); // the verdict was on another answer
  root.onsubmit = (event) => {
    event.preventDefault();
    const inputs = [...group.querySelectorAll("input")];
    const verdict = judge(form, inputs.map((input) => ("items" in form ? `${Number(input.checked)}` : input.value)));
    if (!verdict) return;
    const right = verdict.kind === "right";
    line.classList.toggle("right", right);
    line.replaceChildren(element("b", {}, right ? "Right." : "Not yet."), ` ${verdict.text}`);
  };
  return root;
}

/** @type {Record<string, Typed | Choice>} */
const forms = Reflect.get(globalThis, "exercises") ?? {};
for (const [cell, form] of Object.entries(forms)) {
  const all = [...document.querySelectorAll(".exercise[data-cell]")];
  const place = all.findIndex((exercise) => exercise.getAttribute("data-cell") === cell);
  all[place]?.querySelector("small")?.replaceWith(answerForm(form, `Exercise ${place + 1}`));
}
