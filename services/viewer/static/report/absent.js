// @ts-check
/** Stands in for the editor, since a report changes nothing, and for findings that it has above. */

export const editor = undefined;

export function showHeadlines() {}
