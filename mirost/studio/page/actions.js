// Buttons, keys and dropped files.

// The keys that a focused control needs for itself.
const RESERVED = {
  button: /^space$/,
  select: /^(space|home|end|escape|(shift\+)?arrow.*|[a-z])$/,
  input: /^(home|end|(shift\+)?arrow.*)$/,
};

/** `actions()` gives pairs of a function and its triggers, such as "#play space". */
export function bindActions(actions, afterwards) {
  function trigger(event, name) {
    const [act] = actions().find(([, triggers]) => triggers.split(" ").includes(name)) ?? [];
    if (!act) return;
    event.preventDefault();
    act();
    afterwards();
  }

  addEventListener("click", (event) => {
    const button = event.target.closest("button[id]");
    if (event.detail) button?.blur(); // after a real click, Space should play and not click again
    trigger(event, `#${button?.id}`);
  });
  addEventListener("keydown", (event) => {
    const shift = event.shiftKey && event.key.startsWith("Arrow") ? "shift+" : "";
    const name = shift + event.key.toLowerCase().replace(" ", "space");
    const command = event.metaKey || (event.ctrlKey !== event.altKey); // both are AltGr
    if (command || document.querySelector("dialog[open]")) return;
    if (!RESERVED[event.target.localName]?.test(name)) trigger(event, name);
  });
}

/** Call `open` with each file that is chosen in `input` or dropped anywhere. */
export function watchFiles(input, open) {
  input.addEventListener("change", () => {
    if (input.files.length) open(input.files[0]);
    input.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) open(event.dataTransfer.files[0]);
    });
  }
}
