// @ts-check

/** @type {import("../index.js").View | undefined} */
export const referrers = undefined;
