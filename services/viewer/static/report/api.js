// @ts-check
/** Stands in for shell/api.js: every answer that there will be is already in the file. */

/** @typedef {import("../shell/api.js").Parameters} Parameters */

const { answers: packed } = /** @type {import("./page.js").Frame} */ (frameElement);
const answers = new Map(packed.map(([path, pairs, answer]) => [keyOf(path, pairs), answer]));
// The tree asks that a selected page be drawn. Any that can be selected in the drawing already is.
const alike = new Map(packed.map(([path, pairs, answer]) => [keyOf(path, plain(pairs)), answer]));

/** The answer, if the report has it. @param {string} path @param {Parameters} parameters */
export function held(path, parameters = {}) {
  const pairs = Object.entries({ ...parameters, site: undefined }).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => [name, String(value)]),
  );
  const loose = keyOf(path, plain(pairs));
  return answers.get(keyOf(path, pairs)) ?? answers.get(loose) ?? alike.get(loose);
}

/** @param {string} path @param {Parameters} parameters */
export async function get(path, parameters = {}) {
  const answer = held(path, parameters);
  if (!answer) throw Object.assign(new Error("this report does not hold them"), { status: 400 });
  return answer;
}

/** @param {string[][]} pairs */
function plain(pairs) {
  return pairs.filter(([name]) => name !== "show");
}

/** @param {string} path @param {string[][]} pairs In any order. */
function keyOf(path, pairs) {
  return JSON.stringify([path, pairs.map((pair) => JSON.stringify(pair)).sort()]);
}
