// @ts-check
/** The navigation between views. */

import { byId, html, setAttributes, sync } from "../parts/dom.js";
import { VIEWS } from "../views/index.js";
import { addressAfter, changeState, followInPage } from "./state.js";

/** @typedef {import("../views/index.js").View} View */

/** @param {View} current */
export function showTabs(current) {
  sync(
    byId("tabs"),
    VIEWS.filter((view) => !view.parent),
    ({ id }) => id,
    tabOf,
    (tab, view) => {
      setAttributes(tab, { href: addressAfter(entering(view)) });
      tab.ariaCurrent = view.id === (current.parent ?? current.id) ? "page" : null;
    },
  );
}

/** @param {View} view */
function tabOf(view) {
  const tab = html("a", {}, view.tab ?? view.title);
  followInPage(tab, () => changeState(entering(view)));
  return tab;
}

/** @param {View} view */
function entering(view) {
  return { view: view === VIEWS[0] ? undefined : view.id };
}
