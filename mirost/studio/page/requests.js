// Talking to the studio's server. A refusal becomes an Error with the server's sentence.

const running = new Map();

export async function ask(path, query = {}, options = {}) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, options).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Error("The studio does not answer; start it again with 'mirost studio'.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Cancel what was last asked about a topic, and return the options for asking anew. */
export function latest(topic) {
  running.get(topic)?.abort();
  running.set(topic, new AbortController());
  return { signal: running.get(topic).signal };
}

export async function download(path, query, name) {
  const href = URL.createObjectURL(await (await ask(path, query)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
