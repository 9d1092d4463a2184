// @ts-check
/** The map with a group of requests laid over it, in the map's own cells. */

/**
 * @typedef {{path: string, parent: number | null, pages: number, x: number, y: number,
 *   width: number, height: number, header: number}} Directory
 * @typedef {{directories: Directory[],
 *   icons: {page: string[], x: number[], y: number[], directory: number[]}}} Layout
 */

export const HEATS = 6;

export class Relief {
  /** @param {Layout} layout @param {import("./choices.js").Counts} [counts] */
  constructor({ directories, icons }, counts) {
    this.directories = directories;
    this.icons = icons;
    this.indexOf = new Map(icons.page.map((page, i) => [page, i]));
    this.requests = new Float64Array(icons.page.length);
    /** The icons that have requests, most first. @type {number[]} */
    this.ranked = [];
    /** For each directory, with all below it. */
    this.totals = new Float64Array(directories.length);
    /** For each directory, the icons that lie directly in it. @type {number[][]} */
    this.held = directories.map(() => []);
    this.branches = new Set(directories.map(({ parent }) => parent));
    icons.directory.forEach((directory, i) => this.held[directory].push(i));
    counts?.pages.page.forEach((page, n) => {
      const i = this.indexOf.get(page);
      if (i === undefined) return;
      this.ranked.push(i);
      this.totals[icons.directory[i]] += this.requests[i] = counts.pages.requests[n];
    });
    for (let d = directories.length - 1; d > 0; d--) {
      this.totals[directories[d].parent ?? 0] += this.totals[d];
    }
    this.most = this.requests[this.ranked[0]] ?? 0;
    this.heats = Uint8Array.from(this.requests, (requests) => this.heatOf(requests));
  }

  /** From 0 for none to `HEATS`. By logarithm, since height already shows the few large ones. @param {number} requests */
  heatOf(requests) {
    if (!requests) return 0;
    if (requests >= this.most) return HEATS;
    return 1 + Math.floor(((HEATS - 1) * Math.log(Math.max(requests, 1))) / Math.log(Math.max(this.most, 2)));
  }

  /** The nearest icon that way, if any. @param {number} from @param {number} dx @param {number} dy */
  neighbour(from, dx, dy) {
    const { x, y } = this.icons;
    let [best, least] = [from, Infinity];
    for (let i = 0; i < x.length; i++) {
      const [across, down] = [x[i] - x[from], y[i] - y[from]];
      const ahead = across * dx + down * dy;
      const distance = ahead + 3 * Math.abs(across * dy + down * dx);
      if (ahead > 0 && distance < least) [best, least] = [i, distance];
    }
    return best;
  }
}
