import { call } from "./api.js";
import { fill, h, latestOnly } from "./dom.js";
import { button, loading, problemNotice, table } from "./widgets.js";

/** A table of one of the API's lists, a page at a time. `load(query)` fills it afresh. */
export function pagedTable({ path, headings, row, none, signal }) {
  const element = h("div.stack", loading());
  const nextSignal = latestOnly(signal);

  async function load(query = {}, rows = []) {
    const current = nextSignal();
    try {
      const page = await call(path, { query, signal: current });
      const all = [...rows, ...page.items.map(row)];
      const more = page.next && button("Show more", () => load({ ...query, cursor: page.next }, all));
      fill(element, all.length ? table(headings, all) : none(query), more && h("div.actions", more));
    } catch (error) {
      if (!current.aborted)
        fill(
          element,
          problemNotice(error, () => load(query, rows)),
        );
    }
  }

  return { element, load };
}
