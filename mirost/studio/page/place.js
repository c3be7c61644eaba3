// Where the user was in a recording, which the browser keeps over a reload.

import { typed } from "./dom.js";
import { mode, on, player, roll, session, view } from "./state.js";
import { changeSpeed, point, setLoop } from "./transport.js";

const speeds = typed("speed", HTMLSelectElement);
const key = () => `place ${location.hash}`; // the hash is the recording's digest

function keep() {
  if (mode() !== "song") return;
  const { start, span, bottom, pitches } = view;
  const place = {
    time: player.time,
    loop: roll.loop,
    speed: speeds.value,
    muted: [...session.muted],
    sight: { start, span, bottom, pitches },
  };
  sessionStorage.setItem(key(), JSON.stringify(place));
}

function restore() {
  const place = JSON.parse(sessionStorage.getItem(key()) ?? "null");
  if (!place) return;
  sessionStorage.removeItem(key());
  for (const part of place.muted) if (session.parts.includes(part)) session.toggleMute(part);
  speeds.value = place.speed;
  changeSpeed(0);
  setLoop(place.loop);
  point(place.time);
  Object.assign(view, place.sight).pan(0);
}

addEventListener("pagehide", keep);
on("song", restore);
