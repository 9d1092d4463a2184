// @ts-check
/** Stands in for the sitemap's drill-down, which has nothing to poll for here. */

import { held } from "./api.js";

export class Question {
  /** @type {unknown} */
  answer;
  failure = "";
  waiting = false;

  /** @param {string} [path] @param {import("../shell/api.js").Parameters} [parameters] */
  ask(path, parameters) {
    this.answer = path ? held(path, parameters)?.layout : undefined;
    this.waiting = !!path && !this.answer;
    // One page's chart is only left out of its panel, by the style sheet.
    if (this.waiting && !parameters?.page) dispatchEvent(new Event("lacking"));
  }
}
