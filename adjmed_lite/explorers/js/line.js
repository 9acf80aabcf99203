// Requests that the hand is waiting for, paced so that the kernel is kept busy but never falls behind.

/**
 * @typedef {{get(name: string): any, send(content: object): void,
 *   on(event: string, callback: (...args: any[]) => void): void,
 *   off(event: string, callback: (...args: any[]) => void): void}} Model
 * @typedef {{view: string, ms: number, id?: number, granted?: number, error?: string,
 *   frame?: import("./album.js").Frame, edition?: number}} Reply
 *   An answer has its request's `id`. A picture drawn ahead has its number, `granted`.
 * @typedef {{kind: string, turn: number, key?: string, sent: number}} Asked
 */

let iconTimer = 0;

/**
 * JupyterLab swaps the tab's icon, and fetches it anew, each time that the kernel turns busy.
 * In a drag that flickers, and costs nearly as much as the pictures, so hide the icon from it.
 */
export function steadyIcon() {
  const icon = document.querySelector('link[rel="icon"].idle');
  if (!icon) return;
  icon.classList.remove("favicon");
  clearTimeout(iconTimer);
  iconTimer = window.setTimeout(() => icon.classList.add("favicon"), 1000);
}

export class Line {
  view = Math.random().toString(36).slice(2); // one widget may be on the page twice
  /** @type {Map<number, Asked>} */
  pending = new Map();
  /** @type {number[]} The latest round trips, less the kernel's own time. */
  trips = [];
  cost = 30; // the kernel's time for a draft
  count = 0;
  drafts = 0; // received; the first few say little about the line, so it fills gradually
  free = 0; // when the kernel should be done with all that was sent

  /** @param {Model} model */
  constructor(model) {
    this.model = model;
  }

  get trip() {
    return this.trips.length ? Math.min(...this.trips) : 0;
  }

  /** The number of pictures that the hand is waiting for. */
  get waiting() {
    return [...this.pending.values()].filter(({ kind }) => kind !== "ping").length;
  }

  /** Milliseconds until another draft may be asked for; Infinity means after the next answer. */
  get wait() {
    if (!this.waiting) return 0;
    const room = Math.min(Math.round(this.trip / this.cost + 0.3), 2 * this.drafts);
    if (this.waiting > room) return Infinity;
    return Math.max(0, this.free - performance.now());
  }

  /** Whether this draft has been asked for. @param {string} key */
  awaits(key) {
    return [...this.pending.values()].some((request) => request.key === key);
  }

  /** @param {{kind: string, turn: number}} request @param {string} [key] */
  ask(request, key) {
    const sent = performance.now();
    steadyIcon();
    this.free = Math.max(this.free, sent) + this.cost;
    this.pending.set(++this.count, { ...request, key, sent });
    this.model.send({ ...request, view: this.view, id: this.count });
  }

  /** Learn from a reply, and give the request that it answers, if any. @param {Reply} reply */
  hear({ id = 0, ms, frame }) {
    if (frame) this.cost += (this.drafts++ < 2 ? 1 : 0.3) * (ms + 2 - this.cost);
    const request = this.pending.get(id);
    if (!request) return undefined;
    for (const earlier of this.pending.keys()) if (earlier <= id) this.pending.delete(earlier);
    const now = performance.now();
    this.trips = [...this.trips.slice(-7), Math.max(0, now - request.sent - ms)];
    if (!this.pending.size) this.free = now;
    return request;
  }
}
