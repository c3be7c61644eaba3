// Notes as plain values that never change, and ways to find them.

/**
 * @typedef {object} Note
 * @property {number} onset In seconds.
 * @property {number} offset
 * @property {number} midi
 * @property {number} velocity
 * @property {string} [part]
 * @property {number[][]} [bend] Pairs of seconds since the onset and semitones.
 * @property {number} [string] Of a fretted instrument, from 1.
 * @property {number} [fret]
 * @property {string} [chosen_player] Who the user wants to play it.
 * @property {number} [chosen_string] And on which string.
 * @property {boolean} [edited] Whether the user made it, or vouched for it.
 */

export const DRUMS = "drums";

const PITCH_CLASSES = "C C♯ D D♯ E F F♯ G G♯ A A♯ B".split(" ");
const SAME_ONSET = 0.08; // seconds by which two recipes may differ about one note

/** General MIDI's keys for a drum kit, from the bottom of their lane to its top. */
export const KIT = new Map([
  [36, "Kick"],
  [38, "Snare"],
  [45, "Toms"],
  [42, "Hi-hat"],
  [46, "Open"],
  [51, "Ride"],
  [49, "Crash"],
]);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
/**
 * As fine as the tables that mirost writes.
 * @type {(seconds: number) => number}
 */
export const tidy = (seconds) => Math.round(seconds * 1e4) / 1e4;
/** @type {(midi: number) => string} */
export const pitchName = (midi) => PITCH_CLASSES[midi % 12] + (Math.floor(midi / 12) - 1);
/** @type {(midi: number) => string} */
export const drumName = (midi) => KIT.get(midi) ?? `Key ${midi}`;
/** @type {(note: Note) => string} */
export const noteName = (note) => (isDrum(note) ? drumName : pitchName)(note.midi);
/** @type {(midi: number) => number} */
export const toHertz = (midi) => 440 * 2 ** ((midi - 69) / 12);
/** @type {(hertz: number) => number} */
export const toMidi = (hertz) => 69 + 12 * Math.log2(hertz / 440);
/** @type {(note: {part?: string}) => boolean} */
export const isDrum = (note) => note.part === DRUMS;
/** @type {(one: Note, other: Note) => number} */
export const byOnset = (one, other) => one.onset - other.onset || one.midi - other.midi;

/**
 * Whether two notes may be of one part. A recipe without parts could mean any but the drums.
 * @type {(one: Note, other: Note) => boolean}
 */
export const samePart = (one, other) =>
  one.part && other.part ? one.part === other.part : !isDrum(one) && !isDrum(other);

/**
 * From the first onset to the last offset.
 * @type {(notes: Note[]) => [number, number]}
 */
export const extent = (notes) => [
  notes.reduce((time, note) => Math.min(time, note.onset), Infinity),
  notes.reduce((time, note) => Math.max(time, note.offset), 0),
];

/**
 * As they sound: held until the pedal goes up.
 * @type {(notes: Note[], pedal?: number[][] | null) => Note[]}
 */
export function sustained(notes, pedal) {
  if (!pedal?.length) return notes;
  return notes.map((note) => {
    const [, up] = pedal.find(([down, up]) => down <= note.offset && note.offset < up) ?? [];
    return up ? { ...note, offset: up } : note;
  });
}

/**
 * The item with the least score, if any has one below `limit`.
 * @template T
 * @param {Iterable<T>} items
 * @param {(item: T) => number} score
 */
export function least(items, score, limit = Infinity) {
  let best;
  for (const item of items) {
    const value = score(item);
    if (value < limit) [best, limit] = [item, value];
  }
  return best;
}

/** Notes by pitch and onset, so that a long song is searched as quickly as a short one. */
export class Lanes {
  /** @type {Note[][]} */
  #lanes = Array.from({ length: 128 }, () => []);

  /** @param {Note[]} notes In order of onset. */
  constructor(notes) {
    for (const note of notes) this.#lanes[note.midi].push(note);
  }

  /**
   * The note that is another reading of this one.
   * @param {Note} note
   */
  twin(note) {
    const lane = this.#lanes[note.midi];
    const first = search(lane, note.onset - SAME_ONSET);
    let best;
    let closest = Infinity;
    for (let n = first; n < lane.length && lane[n].onset < note.onset + SAME_ONSET; n++) {
      const gap = Math.abs(lane[n].onset - note.onset) + (lane[n].part === note.part ? 0 : 1);
      if (gap >= closest || !samePart(lane[n], note)) continue;
      best = lane[n];
      closest = gap;
    }
    return best;
  }

  /**
   * The last note of the same pitch and part that starts before a time.
   * @param {Note} note
   * @param {number} time
   */
  before(note, time) {
    const lane = this.#lanes[note.midi];
    for (let n = search(lane, time); n--; ) if (samePart(lane[n], note)) return lane[n];
    return undefined;
  }
}

/**
 * How many of the notes start before a time.
 * @type {(notes: Note[], time: number) => number}
 */
function search(notes, time) {
  let low = 0;
  for (let high = notes.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (notes[middle].onset < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The note that an arrow key leads to: `later` or `higher` is 1 or -1.
 * @type {(notes: Note[], from: Note, later: number, higher: number) => Note}
 */
export function neighbour(notes, from, later, higher) {
  if (later) return notes[notes.indexOf(from) + later] ?? from;
  /**
   * The drums lie below all else.
   * @type {(note: Note) => number}
   */
  const height = (note) => (isDrum(note) ? [...KIT.keys()].indexOf(note.midi) : note.midi + 9);
  const distance = (/** @type {Note} */ note) => {
    const gap = Math.max(note.onset - from.onset, from.onset - note.offset, 0);
    const rise = (height(note) - height(from)) * higher;
    return rise > 0 && gap < 2 ? rise + 40 * gap : Infinity;
  };
  return least(notes, distance) ?? from;
}
