// @ts-check
/** Small multiples: each concept on a scale of its own, so that the least read shows its trend too. */

import { svg } from "../../parts/dom.js";
import { shortDay } from "../../parts/format.js";
import { shortened, widthOf } from "../../parts/text.js";
import { overallOf, peakOf, shown } from "./figures.js";
import { Plot } from "./plot.js";
import { linearScale, tickRoom } from "./scales.js";

const NARROWEST = 270;
const [LOWEST, HIGHEST] = [140, 280];
const [HEAD, FOOT, GAP] = [32, 26, 28];

/** @type {import("./chart.js").Arrangement} */
export function apart(layout, { width, height, marked }) {
  const { concepts, days } = layout;
  const fitting = Math.max(1, Math.floor((width + GAP) / (NARROWEST + GAP)));
  const columns = Math.min(fitting, Math.ceil(Math.sqrt(concepts.length)));
  const rows = Math.ceil(concepts.length / columns);
  const across = (width + GAP) / columns;
  const down = Math.floor(Math.max(LOWEST, Math.min(HIGHEST, (height + GAP) / rows)));
  const scales = concepts.map((series) => linearScale(peakOf(series), 1));
  const indent = tickRoom(scales);

  const lines = concepts.map((series, i) => {
    const [x, y] = [(i % columns) * across, Math.floor(i / columns) * down];
    // The last day's tick is centred on the plot's edge, and needs room beyond it.
    const right = x + across - GAP - 16;
    const size = { width: right - x - indent, height: down - HEAD - FOOT - GAP + 8 };
    const plot = new Plot(layout, { left: x + indent, top: y + HEAD, ...size }, scales[i]);
    const line = plot.line(series, true);
    const [value, of] =
      marked < 0
        ? [series.overall, overallOf(layout).toLowerCase()]
        : [
            series.interest[marked],
            days[marked] === layout.today ? "so far" : `on ${shortDay(days[marked])}`,
          ];
    const room = size.width - widthOf(`${shown(value)} ${of}`, 12, 600) - 12;
    const number = svg("tspan", {}, shown(value));
    line.group.append(
      svg(
        "text",
        { class: "name large", x: x + indent, y: y + 16 },
        shortened(series.name, room, 14, 600),
      ),
      svg("text", { class: "sum", x: right, y: y + 16 }, number, ` ${of}`),
    );
    return line;
  });
  return { height: rows * down - GAP + 8, lines, axes: lines.map(({ plot }) => plot.axes(marked)) };
}
