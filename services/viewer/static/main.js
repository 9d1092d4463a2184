// @ts-check
/** Wires the page together: the URL says what to show, and polling keeps it current. */

import { load } from "./shell/load.js";
import { mountHeader, showHeader } from "./shell/header.js";
import { mountStage, showStage } from "./shell/stage.js";
import { onStateChange, readState } from "./shell/state.js";
import { viewOf } from "./views/index.js";

const POLL_MS = 2000;

/** @type {import("./shell/load.js").Scene} */
let scene = { sites: [], days: [] };
let requested = "";
let shown = "";
let turn = 0;
let timer = 0;

/** The part of the state that decides what is fetched. */
function subject() {
  const state = readState();
  return JSON.stringify([state.site, state.day, viewOf(state).id]);
}

function show() {
  const state = readState();
  showHeader(scene, state);
  showStage(scene, state, viewOf(state));
}

async function poll() {
  clearTimeout(timer);
  const mine = ++turn;
  const state = readState();
  const about = (requested = subject());
  const loaded = await load(state, viewOf(state));
  if (mine !== turn) return; // the user has moved on

  // A failed poll leaves the last good picture up, but never under another day's name.
  scene = loaded.failure && about === shown ? { ...scene, failure: loaded.failure } : loaded;
  shown = about;
  if (!document.hidden) timer = setTimeout(poll, POLL_MS);
  show();
}

mountHeader();
mountStage();
onStateChange(() => (subject() === requested ? show() : poll()));
document.addEventListener("visibilitychange", () => document.hidden || poll());
poll();
