// Short ways to write notes, and a seeded source of chance.

export const note = (onset, offset, midi, part) => ({ onset, offset, midi, velocity: 80, part });
export const rows = (notes) =>
  notes.map(({ onset, offset, midi, part }) => [onset, offset, midi, ...(part ? [part] : [])]);

export function seeded(seed) {
  return (count) => (seed = (seed * 48271) % 2147483647) % count;
}
