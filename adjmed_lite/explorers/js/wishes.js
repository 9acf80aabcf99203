// Which pictures to have drawn ahead (by `Ahead`, in view.py), and when.

import { steadyIcon } from "./line.js";
import { keyOf, spread, way } from "./places.js";

/**
 * @typedef {import("./places.js").Setting} Setting
 * @typedef {import("./places.js").Control} Control
 * @typedef {Setting & {layout: import("./panel.js").Layout, panel: import("./panel.js").Panel,
 *   step: number | null, heading: number}} Scene What the hand has done, and where it is.
 */

export const COARSE = 100; // parts of a long slider to draw first: 50 a second, if it is crossed in two
const FINE = 300; // and to draw last: about one for each of its pixels
const BEHIND = 3; // how much less likely the hand is to turn back than to go on
const QUIET_MS = 150; // between wishes; scrolling past, or a gap between two cells, is shorter
const KEEP_MS = 60_000; // out of sight, before an explorer's drafts are dropped
export const FIRST_SEED = 1; // a step shows the first draws, whatever "Draw again" has done

/** The settings that may come next, in groups from the most urgent to the least. @param {Scene} scene */
function foresee({ layout, panel, places, seed, step, heading }) {
  /** @param {Control | number | undefined} target A slider or a step. @param {number} [parts] @returns {Setting[]} */
  function towards(target, parts = COARSE) {
    if (typeof target === "number") {
      return way(layout.controls, places, layout.steps[target].places).map((at) => ({ places: at, seed: FIRST_SEED }));
    }
    if (!target?.live || target.disabled) return [];
    const here = places[target.name];
    const remoteness = (/** @type {number} */ at) => Math.abs(at - here) * ((at - here) * heading < 0 ? BEHIND : 1);
    return spread(target, parts)
      .sort((a, b) => remoteness(a) - remoteness(b))
      .map((at) => ({ places: { ...places, [target.name]: at }, seed }));
  }

  if (panel.held) return [towards(panel.held), towards(panel.held, FINE)];
  const main = layout.controls.find((control) => control.name === layout.main);
  const stepsFromNext = layout.steps.map((_, k) => (k + (step ?? -1) + 1) % layout.steps.length);
  return [
    towards(panel.pointed),
    towards(main),
    stepsFromNext.flatMap((k) => towards(k)),
    towards(panel.focused),
    [panel.pointed, main].flatMap((target) => towards(target, FINE)),
  ];
}

export class Wishes {
  inView = false;
  granted = 0; // the number of the last picture that came, so that those on their way are not redrawn
  /** @type {Set<string>} What the kernel was last asked for, and has not yet sent. */
  awaited = new Set();
  last = ""; // the plan behind that list. A picture that fails is not asked for again and again
  timers = { send: 0, forget: 0 };

  /**
   * @param {import("./line.js").Line} line @param {import("./album.js").Album} album
   * @param {HTMLElement} root @param {() => Scene | undefined} scene Gives nothing during a glide.
   */
  constructor(line, album, root, scene) {
    this.line = line;
    this.album = album;
    this.scene = scene;
    this.observer = new IntersectionObserver((entries) => {
      this.inView = entries[entries.length - 1].isIntersecting;
      this.look();
    });
    this.observer.observe(root);
    Object.assign(root, { wishes: this }); // so that a test can wait until there are none
    document.addEventListener("visibilitychange", this.look);
  }

  get seen() {
    return this.inView && !document.hidden;
  }

  look = () => {
    clearTimeout(this.timers.forget);
    if (this.seen) return this.review();
    this.timers.forget = window.setTimeout(() => this.album.clear(), KEEP_MS);
    this.withdraw();
  };

  /** Something has changed. Wish again soon, if the plan has changed with it. */
  review() {
    this.timers.send ||= window.setTimeout(() => {
      this.timers.send = 0;
      this.wish();
    }, QUIET_MS);
  }

  /** Let the kernel settle: it may be between two cells. It has dropped the list itself. */
  restart() {
    clearTimeout(this.timers.send);
    this.timers.send = 0;
    this.awaited.clear();
    this.last = "";
    this.review();
  }

  wish() {
    const scene = this.scene();
    // Any widget's message makes IPython show and close the figures of a cell that is running.
    if (!scene || scene.layout.slow || !this.seen || this.line.model.get("kernel").busy) return;
    if (this.line.waiting) return this.review(); // the hand needs the kernel, and messages cost time
    /** @type {Map<string, Setting & {urgency: number}>} */
    const plan = new Map();
    foresee(scene).forEach((group, urgency) => {
      for (const setting of group) if (!plan.has(keyOf(setting))) plan.set(keyOf(setting), { ...setting, urgency });
    });
    const keys = [...plan.keys()];
    if (keys.join() === this.last) return;
    this.last = keys.join();
    this.album.want(keys);
    this.send([...plan.values()].filter((wish) => !this.album.get(wish)));
  }

  /** @param {Setting[]} wishes */
  send(wishes) {
    if (!wishes.length && !this.awaited.size) return;
    this.awaited = new Set(wishes.map(keyOf));
    const { model, view } = this.line;
    steadyIcon();
    model.send({ kind: "wish", view, wishes, edition: this.album.edition, granted: this.granted });
  }

  /** A picture has been drawn ahead. @param {Setting} setting @param {number} number */
  hear(setting, number) {
    this.granted = number;
    this.awaited.delete(keyOf(setting));
    if (this.album.full) this.send([]);
  }

  withdraw() {
    this.last = "";
    this.send([]);
  }

  close() {
    this.observer.disconnect();
    document.removeEventListener("visibilitychange", this.look);
    Object.values(this.timers).forEach(clearTimeout);
    this.album.clear();
    this.withdraw();
  }
}
