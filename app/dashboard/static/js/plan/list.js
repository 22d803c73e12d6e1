// A list of the request as a table: a row an item, a column a field, and the rest under "More".

import { fill, h } from "../dom.js";
import { button, signButton } from "../widgets.js";
import { slot, within } from "./faults.js";
import { control } from "./fields.js";

const PAGE = 100;

/**
 * `columns` are field specs, or have `shows(item)` to give plain text. `create(index)` gives a new item, `more(item)` its further fields, and
 * `ordered` lets an item be put in between others. `removed(value)` follows a removal.
 */
export function listEditor(list, { noun, none, columns, create, more, ordered, removed }) {
  const element = slot(h("div.editor"), list);
  const wanted = list.items().find((item) => within(list.root.wanted, item.pointer));
  const opened = new Set(wanted ? [wanted.value] : []);
  let limit = Math.max(PAGE, (wanted?.key ?? 0) + 1);

  function insert(index, value) {
    list.splice(index, 0, value);
    limit = Math.max(limit + 1, index + 1);
    render(index);
  }

  function remove({ key, value }) {
    list.splice(key, 1);
    removed?.(value);
    render(key);
  }

  function rows(item) {
    const name = `${noun} ${item.key + 1}`;
    const detail = h("td", { colspan: columns.length + 1 });
    const extra = h("tr.more", detail);
    const toggle = more && button("More", () => open(extra.hidden), { "aria-label": `More of ${name}` });
    function open(on) {
      opened[on ? "add" : "delete"](item.value);
      extra.hidden = !on;
      toggle.ariaExpanded = String(on);
      fill(detail, on && h("div.stack", more(item)));
    }
    if (more) open(opened.has(item.value));
    const actions = [
      toggle,
      ordered && signButton("↥", `Insert before ${name}`, () => insert(item.key, create(item.key))),
      signButton("✕", `Remove ${name}`, () => remove(item)),
    ];
    const row = fieldRow(item, columns, actions);
    // The further fields may depend on a choice in the row, as a set's stops do on its ends.
    row.addEventListener("change", (event) => more && event.target.matches("select") && open(!extra.hidden));
    return [row, more && extra];
  }

  function render(focusRow) {
    const items = list.items();
    const add = button(`Add a ${noun}`, () => insert(items.length, create(items.length)));
    const showMore = () => {
      limit += PAGE;
      render(limit - PAGE);
    };
    fill(
      element,
      items.length ? fieldTable(columns, items.slice(0, limit).map(rows)) : h("p.muted", none),
      h(
        "div.actions",
        add,
        items.length > limit && button(`Show more (${items.length - limit} left)`, showMore),
      ),
    );
    if (focusRow === undefined) return;
    const row = element.querySelectorAll(":scope > div > table > tbody > tr:not(.more)")[focusRow];
    (row?.querySelector("input, select") ?? add).focus();
  }

  render();
  return element;
}

export function fieldTable(columns, rows, leading = []) {
  const headings = [...leading, ...columns.map((column) => column.label)].map((words) => h("th", words));
  return h("div.scrolls", h("table.form", h("thead", h("tr", headings, h("td"))), h("tbody", rows)));
}

/** Errors about the item as a whole stand at the end of its row. */
export function fieldRow(item, columns, actions, ...leading) {
  const cells = columns.map((column) =>
    column.shows ? h("td.shown", column.shows(item)) : h("td", control(item, column)),
  );
  return h("tr", leading, cells, slot(h("td.row-end", h("div.actions", actions)), item));
}
