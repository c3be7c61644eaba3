// What can be done to notes. Each function gives new notes, which are the user's own.

import { KIT, clamp, extent, isDrum, least, tidy } from "./notes.js";

/** @import {Note} from "./notes.js" */

const SHORTEST = 0.04; // seconds
const LEANING = 0.25; // semitones towards a neighbour
const LEGATO = 0.08; // seconds by which the notes of one line may overlap

/** @type {(note: Note, changes?: Partial<Note>) => Note} */
export const own = (note, changes) => ({ ...note, ...changes, edited: true });

/**
 * Later by `seconds`, but within the song. The notes keep their distances.
 * @type {(notes: Note[], seconds: number, duration: number) => Note[]}
 */
export function move(notes, seconds, duration) {
  const [start, end] = extent(notes);
  const by = clamp(seconds, -start, Math.max(0, duration - end));
  return notes.map((note) => own(note, { onset: tidy(note.onset + by), offset: tidy(note.offset + by) }));
}

/**
 * Higher by semitones, unless a note would leave MIDI's range. Drums go to the next in the kit,
 * but only by themselves: transposing a whole song leaves them alone.
 * @type {(notes: Note[], steps: number) => Note[]}
 */
export function transpose(notes, steps) {
  const pitched = notes.filter((note) => !isDrum(note));
  if (!steps || !notes.length || pitched.some(({ midi }) => midi + steps < 0 || midi + steps > 127))
    return notes;
  // A note that was sung between two pitches is being renamed, so its curve stays where it is.
  const { midi, bend = [] } = notes[0];
  const lean = bend.reduce((sum, [, semitones]) => sum + semitones, 0) / bend.length;
  if (notes.length === 1 && Math.abs(steps) === 1 && lean * steps > LEANING) {
    return [own(notes[0], { midi: midi + steps, bend: bend.map(([time, by]) => [time, tidy(by - steps)]) })];
  }
  if (pitched.length) {
    return notes.map((note) => own(note, { midi: note.midi + (isDrum(note) ? 0 : steps) }));
  }
  const kit = [...KIT.keys()];
  const place = (/** @type {Note} */ note) => (KIT.has(note.midi) ? kit.indexOf(note.midi) : kit.length);
  return notes.map((note) => own(note, { midi: kit[clamp(place(note) + steps, 0, kit.length - 1)] }));
}

/** @type {(notes: Note[], seconds: number) => Note[]} */
export function moveStarts(notes, seconds) {
  return notes.map((note) => {
    const latest = Math.max(note.onset, note.offset - SHORTEST);
    return between(note, clamp(note.onset + seconds, 0, latest), note.offset);
  });
}

/** @type {(notes: Note[], seconds: number, duration: number) => Note[]} */
export function moveEnds(notes, seconds, duration) {
  return notes.map((note) => {
    const earliest = Math.min(note.offset, note.onset + SHORTEST);
    const latest = Math.max(note.offset, duration);
    return between(note, note.onset, clamp(note.offset + seconds, earliest, latest));
  });
}

/**
 * Cut the notes that sound at a time there; if none does, cut each in the middle.
 * @type {(notes: Note[], time: number) => Note[]}
 */
export function split(notes, time) {
  /** @type {(note: Note, at: number) => boolean} */
  const holds = (note, at) => note.onset + SHORTEST <= at && at <= note.offset - SHORTEST;
  const any = notes.some((note) => holds(note, time));
  return notes.flatMap((note) => {
    const at = any ? time : (note.onset + note.offset) / 2;
    return holds(note, at) ? [between(note, note.onset, at), between(note, at, note.offset)] : [own(note)];
  });
}

/**
 * Make one note of each part's line, at the pitch that is held longest, as for a sung note that
 * broke into pieces. Among chords, only notes of the same pitch are joined.
 * @type {(notes: Note[]) => Note[]}
 */
export function join(notes) {
  return grouped(notes, (note) => note.part).flatMap((part) => {
    const isLine = !isDrum(part[0]) && part.slice(1).every((note, n) => part[n].offset < note.onset + LEGATO);
    return (isLine ? [part] : grouped(part, (note) => note.midi)).map(joined);
  });
}

/** @type {(notes: Note[], part: string) => Note[]} */
export const assign = (notes, part) =>
  notes.map((note) => {
    // A pitch means nothing to a drummer, so take the drum that it is most like.
    const drum = note.midi < 48 ? 36 : note.midi < 72 ? 38 : 42;
    const becomesDrum = isDrum({ part }) && !isDrum(note);
    return own(note, becomesDrum ? { part, midi: drum, bend: undefined } : { part });
  });

/**
 * Its bend stays where it was heard.
 * @type {(note: Note, onset: number, offset: number) => Note}
 */
export function between(note, onset, offset) {
  const bend = note.bend
    ?.map(([time, semitones]) => [tidy(time + note.onset - onset), semitones])
    .filter(([time]) => time >= 0 && time <= offset - onset);
  return own(note, { onset: tidy(onset), offset: tidy(offset), bend });
}

/** @type {(notes: Note[]) => Note} */
function joined(notes) {
  const [onset, offset] = extent(notes);
  const held = (/** @type {Note[]} */ group) => group.reduce((sum, one) => sum + one.offset - one.onset, 0);
  const [{ midi }] =
    least(
      grouped(notes, (note) => note.midi),
      (group) => -held(group),
    ) ?? notes;
  const bend = notes
    .flatMap((note) =>
      (note.bend ?? []).map(([at, by]) => [tidy(at + note.onset - onset), by + note.midi - midi]),
    )
    .sort(([one], [other]) => one - other);
  return own(notes[0], { onset, offset, midi, bend: bend.length ? bend : undefined });
}

/** @type {(notes: Note[], key: (note: Note) => unknown) => Note[][]} */
function grouped(notes, key) {
  /** @type {Map<unknown, Note[]>} */
  const groups = new Map(notes.map((note) => [key(note), []]));
  for (const note of notes) groups.get(key(note))?.push(note);
  return [...groups.values()];
}
