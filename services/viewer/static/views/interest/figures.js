// @ts-check
/** The figures of interest over time, as a table and as tooltips. */

import { count, dayName, figure, shortDay } from "../../parts/format.js";

/**
 * @typedef {{name: string, interest: (number | null)[], overall: number | null}} Series
 * @typedef {object} Layout
 * @property {"day" | "view"} per
 * @property {string[]} days Every day of the period, with or without requests.
 * @property {(number | null)[]} views
 * @property {string} today
 * @property {Series[]} concepts Highest first.
 */

/** @param {number | null} value */
export const shown = (value) => (value === null ? "–" : figure(value));

/** @param {Layout} layout */
export const measureOf = ({ per }) => `Gross interest${per === "view" ? " per page view" : ""}`;

/** @param {Layout} layout */
export const overallOf = ({ per }) => (per === "view" ? "Overall" : "Total");

/** @param {Series} series */
export const peakOf = ({ interest }) => Math.max(0, ...interest.map((value) => value ?? 0));

/**
 * @param {Layout} layout @param {import("../../shell/state.js").State} state
 * @returns {import("../../parts/tables.js").Table[]}
 */
export function tables(layout, state) {
  const { days, today, concepts } = layout;
  const years = days[0].slice(0, 4) !== days[days.length - 1].slice(0, 4);
  const heads = days.map(
    (day) =>
      shortDay(day) + (years ? ` ${day.slice(0, 4)}` : "") + (day === today ? " so far" : ""),
  );
  const marked = days.indexOf(state.day ?? "");
  const overall =
    layout.per === "view"
      ? "Overall is the summed interest over the summed views."
      : "The total is the sum of the days.";
  return [
    {
      title: measureOf(layout),
      note: `Concepts by days. ${overall} A dash is a day without data.`,
      columns: ["Concept", ...heads, overallOf(layout)],
      headers: ["concept", ...days, "overall"],
      names: 1,
      marked: marked < 0 ? undefined : marked + 1,
      items: concepts,
      cells: ({ name, interest, overall }) => [name, ...interest.map(shown), shown(overall)],
      values: ({ name, interest, overall }) => [name, ...interest, overall],
    },
  ];
}

/** @param {Layout} layout @param {Series} series @param {number} index Of the day. */
export function tipOf(layout, series, index) {
  const day = layout.days[index];
  const [value, views] = [series.interest[index], layout.views[index]];
  const ofDay = [
    [measureOf(layout), shown(value)],
    ["Page views of the site", views === null ? "None" : count(views)],
  ];
  const ofAll = [
    [overallOf(layout), shown(series.overall)],
    ["Highest", shown(peakOf(series))],
  ];
  return {
    title: series.name,
    sections: [
      { heading: dayName(day) + (day === layout.today ? ", so far" : ""), rows: ofDay },
      { heading: `All ${count(layout.days.length)} days`, rows: layout.days[1] ? ofAll : [] },
    ],
  };
}
