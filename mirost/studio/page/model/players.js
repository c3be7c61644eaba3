// The instruments that the user has named, and the ways in which they can play a note.

/** @typedef {{instruments: string, tuning: string, capo: number}} Players As they were typed. */
/** @typedef {{player: string, string?: number, fret?: number}} Way */

const FRETS = 22;

/**
 * `strings` has the pitches of each player's open strings, and none for an instrument without frets.
 * @type {(midi: number, strings: Record<string, number[]>) => Way[]}
 */
export const ways = (midi, strings) =>
  Object.entries(strings).flatMap(([player, pitches]) => {
    if (!pitches.length) return [{ player }];
    const places = pitches.map((pitch, n) => ({ player, string: n + 1, fret: midi - pitch }));
    return places.filter(({ fret }) => fret >= 0 && fret <= FRETS);
  });

/** @type {(players: Players) => string} */
export const describePlayers = ({ instruments, tuning, capo }) =>
  [instruments, tuning && `tuned ${tuning}`, capo && `capo ${capo}`].filter(Boolean).join(", ");
