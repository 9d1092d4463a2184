// @ts-check

/** @type {import("../index.js").View | undefined} */
export const sitemap = undefined;
