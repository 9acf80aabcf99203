// The buttons of the guided steps, for live explorers, recorded ones and the plane.

import { add } from "./elements.js";

/** Add a button for each step, and return them.
 * @param {Element} row @param {{label: string}[]} steps @param {(index: number) => void} take */
export function addSteps(row, steps, take) {
  return steps.map(({ label }, k) => add(row, "button", { className: "step", textContent: label, onclick: () => take(k) }));
}

/** Show one button as pressed, or none. @param {Element[]} buttons @param {number | null} index */
export function markStep(buttons, index) {
  buttons.forEach((button, k) => (button.ariaPressed = `${k === index}`));
}

/**
 * The steps and Reset, where no kernel is asked. Reset calls `take` with no step.
 * Returns a function that marks a step as taken, or none, and shows its notice.
 * @template {{label: string, notice: string}} Step
 * @param {Element} row @param {Element} notice @param {Step[]} steps @param {(step?: Step) => void} take
 */
export function addGuide(row, notice, steps, take) {
  const buttons = addSteps(row, steps, (k) => take(steps[k]));
  add(row, "button", { textContent: "Reset", onclick: () => take() });
  return (/** @type {Step | undefined} */ step) => {
    markStep(buttons, step ? steps.indexOf(step) : null);
    notice.textContent = step?.notice ?? "";
  };
}
