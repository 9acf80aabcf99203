// The browser's side of a live explorer: the picture follows the controls. view.py describes the requests.

import { Album } from "./album.js";
import { add } from "./elements.js";
import { Glide, GLIDE_MS } from "./glide.js";
import { Line } from "./line.js";
import { Panel } from "./panel.js";
import { gap, keyOf, stepsAlong, way } from "./places.js";
import { COARSE, FIRST_SEED, Wishes } from "./wishes.js";

/**
 * @typedef {import("./places.js").Places} Places
 * @typedef {import("./places.js").Control} Control
 * @typedef {import("./album.js").Frame} Frame
 * @typedef {Frame & {asked: {view?: string, turn?: number}, alt: string, notice: string,
 *   label: string, step: number | null}} Shown
 */

const KEY_PAUSE_MS = 250; // after which the arrow keys count as released
const NEAR = 1 / COARSE; // a long slider is drawn ahead at only some places; one this near will do
const HAND_PAUSE_MS = 50; // until the hand has been still for so long
const PATIENCE_MS = 4000;

class View {
  /** @type {Places} Where the hand has put the controls. */
  places = {};
  /** @type {Places} The setting in the picture. */
  painted = {};
  /** @type {Control[]} The controls that the picture is chasing. */
  moving = [];
  /** @type {number | null} */
  step = null;
  seed = FIRST_SEED; // the explorer's, once the kernel has done all that it was asked
  heading = 0;
  turn = 0; // counts the hand's moves, so that an old answer never replaces a newer one
  movedAt = 0;
  gliding = false;
  glide = new Glide();
  album = new Album();
  timers = { pump: 0, settle: 0, patience: 0 };

  /** @param {import("./line.js").Model} model @param {HTMLElement} el */
  constructor(model, el) {
    this.model = model;
    this.line = new Line(model);
    this.root = add(el, "div", { className: "adjmed-view" });
    this.panel = new Panel(this.root, this.line.view, this);
    this.image = add(this.root, "img", { draggable: false });
    this.caption = add(this.root, "p", { className: "caption", role: "status" });
    this.notice = add(this.root, "p", { className: "notice", role: "status" });
    this.trouble = add(this.root, "p", { className: "trouble", role: "status" });
    /** @type {Wishes} */
    this.wishes = new Wishes(this.line, this.album, this.root, () => (this.gliding ? undefined : this));
    this.renew();
    this.layOut();
    this.rest();
  }

  /** @returns {import("./panel.js").Layout} */
  get layout() {
    return this.model.get("panel");
  }

  /** The setting that the picture should show. */
  get setting() {
    return { places: this.places, seed: this.gliding ? FIRST_SEED : this.seed };
  }

  layOut() {
    this.panel.build(this.layout);
    this.panel.place(this.places);
    this.wishes.review();
  }

  renew() {
    this.album.renew(this.model.get("kernel").edition);
    this.wishes.restart();
  }

  /** @param {keyof View["timers"]} name @param {number} ms @param {() => void} [action] */
  later(name, ms, action) {
    clearTimeout(this.timers[name]);
    this.timers[name] = action && ms < Infinity ? window.setTimeout(action, ms) : 0;
  }

  approach() {
    if (!this.line.count && !this.layout.slow && !this.model.get("kernel").busy) this.ask({ kind: "ping" });
    this.wishes.review();
  }

  /** @param {Control} control @param {number} place */
  move(control, place) {
    this.endGlide();
    this.heading = Math.sign(place - this.places[control.name]);
    if (this.step !== null) this.mark(null);
    this.follow({ ...this.places, [control.name]: place }, [control]);
    if (!this.panel.held) this.later("settle", KEY_PAUSE_MS, () => this.release());
  }

  release() {
    this.settle({ kind: "settle" });
  }

  /** @param {string} button */
  press(button) {
    this.endGlide();
    this.moving = [];
    if (button === "Draw again") this.seed++;
    if (button === "Reset") this.seed = FIRST_SEED;
    this.settle({ kind: "settle", button });
  }

  /** Move the sliders smoothly to a step's setting. @param {number} step */
  take(step) {
    const { controls, steps, slow } = this.layout;
    const [from, to] = [this.places, steps[step].places];
    const passed = slow ? [to] : way(controls, from, to);
    const moving = controls.filter(({ name }) => from[name] !== to[name]);
    this.gliding = true;
    this.follow(from, []); // a new turn, so that the answer to an earlier release cannot stop it
    this.mark(step);
    const move = (/** @type {number} */ share) => {
      const places = passed[Math.round(share * (passed.length - 1))];
      if (gap(controls, places, this.places)) this.follow(places, moving);
      if (share < 1) return;
      this.seed = FIRST_SEED;
      this.endGlide();
      this.settle({ kind: "step", step });
    };
    this.glide.start(move, passed.length > 1 ? GLIDE_MS : 0);
  }

  endGlide() {
    this.glide.stop();
    this.gliding = false;
  }

  /** Put the controls somewhere, and have the picture follow. @param {Places} places @param {Control[]} moving */
  follow(places, moving) {
    this.later("settle", Infinity);
    this.panel.place((this.places = places));
    this.turn++;
    this.movedAt = performance.now();
    this.root.ariaBusy = "true";
    this.moving = !this.layout.slow && moving.every((control) => control.live) ? moving : [];
    this.wishes.review();
    this.pump();
  }

  /** Show the nearest draft, and ask for the exact one. */
  pump() {
    this.later("pump", Infinity);
    if (!this.moving.length) return;
    const { controls } = this.layout;
    const { places, seed } = this.setting;
    const still = controls.filter(({ name }) => !this.moving.some((control) => control.name === name));
    let [nearest, distance] = [/** @type {Frame | undefined} */ (undefined), gap(controls, this.painted, places)];
    for (const frame of this.album.frames.values()) {
      if (frame.seed !== seed || gap(still, frame.places, places)) continue;
      const apart = gap(this.moving, frame.places, places);
      if (apart < distance) [nearest, distance] = [frame, apart];
    }
    if (nearest) this.paint(nearest);
    if (!distance) return;

    const near = distance < NEAR && this.moving.every((control) => stepsAlong(control) > COARSE);
    const wait = Math.max(this.line.wait, near ? this.movedAt + HAND_PAUSE_MS - performance.now() : 0);
    if (wait) this.later("pump", wait, () => this.pump());
    else this.draft();
  }

  /** Ask for a draft of the controls' setting, unless it is here or on its way. */
  draft() {
    const key = keyOf(this.setting);
    if (!this.line.awaits(key) && !this.album.frames.has(key)) this.ask({ kind: "draft" }, key);
  }

  /** The hand has stopped: the last draft at once, then the sharp picture. @param {{kind: string} & Record<string, unknown>} request */
  settle(request) {
    if (this.moving.length && gap(this.layout.controls, this.painted, this.places)) this.draft();
    this.later("settle", Infinity);
    this.heading = 0;
    this.turn++;
    this.root.ariaBusy = "true";
    this.ask(request);
    this.wishes.review();
  }

  /** @param {{kind: string}} request @param {string} [key] */
  ask(request, key) {
    const silent = () => {
      if (this.model.get("progress") !== null) return;
      this.line.pending.clear();
      this.later("pump", Infinity); // an answer that comes late is still shown
      this.trouble.textContent =
        "Python has not answered. It may be busy; if the kernel was restarted, run the cells again.";
    };
    if (!this.timers.patience) this.later("patience", PATIENCE_MS, silent);
    this.line.ask({ ...this.setting, turn: this.turn, ...request }, key);
  }

  /** @param {import("./line.js").Reply} reply */
  hear(reply) {
    if (reply.view !== this.line.view) return;
    const { frame, edition = 0, granted, error } = reply;
    const request = this.line.hear(reply);
    if (frame) this.album.add(frame, edition);
    if (frame && granted) this.wishes.hear(frame, granted);
    if (reply.id) {
      this.later("patience", Infinity);
      this.trouble.textContent = error ?? "";
    }
    if (error && request?.turn === this.turn) {
      this.moving = [];
      if (request.kind !== "draft") this.root.ariaBusy = "false";
    }
    this.pump();
  }

  /** @param {Frame} frame */
  paint({ places, source, caption }) {
    this.painted = places;
    this.image.dataset.places = JSON.stringify(this.layout.controls.map(({ name }) => places[name]));
    this.image.src = source;
    if (this.caption.textContent !== caption) this.caption.textContent = caption;
  }

  /** Show the explorer as the kernel has it, unless the hand has moved on since. */
  rest() {
    /** @type {Shown} */
    const shown = this.model.get("shown");
    if (shown.caption !== (this.album.get(shown) ?? shown).caption) {
      this.album.clear(); // `draw` reads something that changes by itself, such as a file
      this.wishes.withdraw();
    }
    this.wishes.review();
    if (shown.asked.view === this.line.view && shown.asked.turn !== this.turn) return;
    this.endGlide();
    this.moving = [];
    this.seed = shown.seed;
    this.panel.place((this.places = shown.places));
    this.paint(shown);
    this.image.alt = `${shown.alt} ${shown.caption}`;
    this.trouble.textContent = "";
    this.root.ariaBusy = "false";
    this.mark(shown.step);
  }

  /** Mark the step that is being shown. A notice is plain only at its own setting.
   * @param {number | null} step */
  mark(step) {
    const { label, notice } = this.model.get("shown");
    const arrived = this.root.ariaBusy === "false";
    this.panel.mark((this.step = step));
    if (step === null) this.notice.textContent = notice && `At “${label}”: ${notice}`;
    else this.notice.textContent = arrived ? notice : "";
    this.notice.classList.toggle("left", step === null);
  }

  progress() {
    const share = this.model.get("progress");
    this.panel.progress(share);
    this.caption.textContent = share === null ? this.model.get("shown").caption : "Working…";
  }

  close() {
    Object.values(this.timers).forEach(clearTimeout);
    this.glide.stop();
    this.wishes.close();
  }
}

/** @param {{model: import("./line.js").Model, el: HTMLElement}} context */
function render({ model, el }) {
  const view = new View(model, el);
  const listeners = Object.entries({
    "change:panel": () => view.layOut(),
    "change:shown": () => view.rest(),
    "change:kernel": () => view.renew(),
    "change:progress": () => view.progress(),
    "msg:custom": view.hear.bind(view),
  });
  // JupyterLab takes the arrows, Space and Enter for itself, unless told not to. It keeps Shift+Enter.
  const keys = (/** @type {KeyboardEvent} */ event) => {
    const plain = !(event.shiftKey || event.ctrlKey || event.metaKey || event.key === "Escape");
    if (event.target instanceof Element && view.root.contains(event.target)) {
      event.target.toggleAttribute("data-lm-suppress-shortcuts", plain);
    }
  };
  for (const [event, listener] of listeners) model.on(event, listener);
  window.addEventListener("keydown", keys, true);
  return () => {
    for (const [event, listener] of listeners) model.off(event, listener);
    window.removeEventListener("keydown", keys, true);
    view.close();
  };
}

export default { render };
