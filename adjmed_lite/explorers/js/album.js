// The drafts that one explorer holds in the browser.

import { keyOf } from "./places.js";

/** @typedef {import("./places.js").Setting & {source: string, caption: string}} Frame */

const MOST_BYTES = 20e6; // some 600 ordinary drafts

export class Album {
  /** @type {Map<string, Frame>} The oldest is first. */
  frames = new Map();
  /** @type {string[]} The keys of the drafts that are likely to be needed, likeliest first. */
  wanted = [];
  bytes = 0;
  edition = 0;
  full = false; // whether a wanted draft has had to go

  clear() {
    this.frames.clear();
    this.bytes = 0;
    this.full = false;
  }

  /** Drop the drafts of earlier editions. @param {number} edition */
  renew(edition) {
    if (edition <= this.edition) return;
    this.edition = edition;
    this.clear();
  }

  /** @param {import("./places.js").Setting} setting */
  get(setting) {
    return this.frames.get(keyOf(setting));
  }

  /** @param {string[]} keys */
  want(keys) {
    this.wanted = keys;
    this.full = false;
  }

  /** Keep a draft, unless it is out of date. @param {Frame} frame @param {number} edition */
  add(frame, edition) {
    this.renew(edition); // a draft can overtake the news of its edition
    const key = keyOf(frame);
    if (edition < this.edition || this.frames.has(key)) return;
    while (this.frames.size && this.bytes + frame.source.length > MOST_BYTES) this.dropOne();
    this.frames.set(key, frame);
    this.bytes += frame.source.length;
  }

  /** The oldest draft that is not wanted; or else the least likely. */
  dropOne() {
    const wanted = new Set(this.wanted);
    const spare = [...this.frames.keys()].find((key) => !wanted.has(key));
    const key = spare ?? this.wanted.filter((held) => this.frames.has(held)).at(-1) ?? "";
    if (!spare) this.full = true;
    this.bytes -= this.frames.get(key)?.source.length ?? 0;
    this.frames.delete(key);
  }
}
