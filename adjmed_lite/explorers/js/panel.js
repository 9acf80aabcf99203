// An explorer's sliders, menus and buttons. They report what the hand does, and decide nothing.

import { add } from "./elements.js";
import { snap } from "./places.js";
import { addSteps, markStep } from "./steps.js";

/**
 * @typedef {import("./places.js").Control} Control
 * @typedef {import("./places.js").Places} Places
 * @typedef {{controls: Control[], buttons: string[], steps: {label: string, places: Places}[],
 *   main: string | null, slow: boolean}} Layout
 * @typedef {{move(control: Control, place: number): void, release(): void, take(step: number): void,
 *   press(button: string): void, approach(): void}} Listener
 */

/** @param {Control} control @param {number} place */
function readout({ labels, step }, place) {
  const decimals = (/** @type {number} */ x) => `${Number(x.toFixed(6))}.`.split(".")[1].length;
  return labels[place] ?? place.toFixed(Math.max(decimals(step), decimals(place)));
}

export class Panel {
  /** @type {Map<string, (place: number) => void>} */
  movers = new Map();
  /** @type {Control | undefined} The slider that is being dragged. */
  held;
  /** @type {Control | number | undefined} The slider or step under the pointer. */
  pointed;
  /** @type {Control | number | undefined} */
  focused;
  /** @type {HTMLButtonElement[]} */
  steps = [];
  bar = Object.assign(document.createElement("progress"), { ariaLabel: "Progress" });

  /** @param {HTMLElement} root @param {string} id @param {Listener} listener */
  constructor(root, id, listener) {
    this.id = id;
    this.listener = listener;
    this.controls = add(root, "div", { className: "controls" });
    this.buttons = add(root, "div", { className: "buttons" });
  }

  /** @param {Layout} layout */
  build({ controls, steps, buttons }) {
    this.controls.replaceChildren();
    this.buttons.replaceChildren();
    this.held = this.pointed = this.focused = undefined;
    for (const control of controls) {
      const [row, id] = [add(this.controls, "div", { className: "control" }), this.id + control.name];
      add(row, "label", { textContent: control.label, htmlFor: id });
      if (control.menu) this.addMenu(row, id, control);
      else this.addSlider(row, id, control);
    }
    this.steps = addSteps(this.buttons, steps, (step) => this.listener.take(step));
    this.steps.forEach((button, step) => this.watch(button, step));
    for (const name of buttons) {
      const button = add(this.buttons, "button", { textContent: name });
      button.classList.toggle("run", name === "Run");
      button.onclick = () => this.listener.press(name);
    }
    this.buttons.append(this.bar);
  }

  /** @param {Element} row @param {string} id @param {Control} control */
  addMenu(row, id, control) {
    const menu = add(row, "select", { id, disabled: control.disabled });
    for (const label of control.labels) add(menu, "option", { textContent: label });
    this.movers.set(control.name, (place) => (menu.selectedIndex = place));
    menu.onchange = () => {
      this.listener.move(control, menu.selectedIndex);
      this.listener.release();
    };
  }

  /** @param {Element} row @param {string} id @param {Control} control */
  addSlider(row, id, control) {
    const [min, max, step] = [control.min, control.max, control.step].map(String);
    const slider = add(row, "input", { type: "range", id, disabled: control.disabled, min, max, step });
    const text = add(row, "span", { className: "readout", ariaHidden: "true" });
    this.movers.set(control.name, (place) => {
      slider.valueAsNumber = place;
      slider.ariaValueText = text.textContent = readout(control, place);
    });
    slider.onpointerdown = () => (this.held = control);
    slider.oninput = () => this.listener.move(control, snap(control, slider.valueAsNumber));
    slider.onpointerup = slider.onpointercancel = slider.onchange = () => {
      if (!this.held) return;
      this.held = undefined;
      this.listener.release();
    };
    this.watch(slider, control);
  }

  /** Note when the pointer or the focus is on an element.
   * @param {HTMLElement} element @param {Control | number} meaning */
  watch(element, meaning) {
    /** @param {"pointed" | "focused"} how @param {Control | number} [what] */
    const note = (how, what) => () => {
      this[how] = what;
      this.listener.approach();
    };
    element.onpointerenter = note("pointed", meaning);
    element.onpointerleave = note("pointed");
    element.onfocus = note("focused", meaning);
    element.onblur = note("focused");
  }

  /** @param {Places} places */
  place(places) {
    for (const [name, place] of Object.entries(places)) this.movers.get(name)?.(place);
  }

  /** @param {number | null} step */
  mark(step) {
    markStep(this.steps, step);
  }

  /** @param {number | null} share */
  progress(share) {
    if (share === null) this.bar.removeAttribute("value");
    else this.bar.value = share;
  }
}
