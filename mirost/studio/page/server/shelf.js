// The last few recordings, kept by the browser so that a reload or a restart can open them again.
// A browser may refuse to store anything; then the user drops the file again, and that is all.

import { Recording } from "./recording.js";

/** @import {Receipt} from "./recording.js" */
/** @typedef {{file: File, receipt: Receipt, opened: number}} Entry */

const KEPT = 3;

/**
 * The latest first.
 * @type {() => Promise<Recording[]>}
 */
export async function recent() {
  /** @type {Entry[]} */
  const entries = (await use((store) => store.getAll())) ?? [];
  entries.sort((one, other) => other.opened - one.opened);
  return entries.map(({ file, receipt }) => new Recording(file, receipt));
}

/** @param {Recording} recording */
export async function remember({ file, receipt }) {
  await use((store) => store.put({ file, receipt, opened: Date.now() }, receipt.digest));
  for (const old of (await recent()).slice(KEPT)) await forget(old);
}

/** @param {Recording} recording */
export const forget = ({ receipt }) => use((store) => store.delete(receipt.digest));

/** @type {(action: (store: IDBObjectStore) => IDBRequest) => Promise<any>} */
function use(action) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("mirost", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("recordings");
    opening.onerror = reject;
    opening.onsuccess = () => {
      const work = opening.result.transaction("recordings", "readwrite");
      const request = action(work.objectStore("recordings"));
      work.oncomplete = () => resolve(request.result);
      work.onabort = reject;
      opening.result.close();
    };
  }).catch(() => undefined);
}
