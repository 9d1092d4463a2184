// @ts-check
/** Fetches what the state asks for, as far as it exists. */

import { get } from "./api.js";

/**
 * @typedef {object} Scene
 * @property {import("./api.js").Site[]} sites
 * @property {import("./api.js").Site} [site]
 * @property {import("./api.js").Day[]} days Oldest first.
 * @property {import("./api.js").Day} [day]
 * @property {import("./api.js").CachedLayout} [cached]
 * @property {string} [failure]
 */

/**
 * @param {import("./state.js").State} state
 * @param {import("../views/index.js").View} view
 * @returns {Promise<Scene>}
 */
export async function load(state, view) {
  /** @type {Scene} */
  const scene = { sites: [], days: [] };
  try {
    scene.sites = (await get("sites")).sites;
    scene.site = state.site ? scene.sites.find(({ name }) => name === state.site) : scene.sites[0];
    if (!scene.site) return scene;

    const site = scene.site.name;
    scene.days = (await get("days", { site })).days;
    const drawn = scene.days.filter((day) => day.layouts.includes(view.id));
    scene.day = state.day
      ? scene.days.find(({ day }) => day === state.day)
      : (drawn.at(-1) ?? scene.days.at(-1));
    if (scene.day && drawn.includes(scene.day)) {
      scene.cached = await get(`layouts/${view.id}/${scene.day.day}`, { site });
    }
  } catch (error) {
    scene.failure = /** @type {Error} */ (error).message;
  }
  return scene;
}
