import { fill, h } from "./dom.js";
import { problemNotice } from "./widgets.js";

/** A modal form. It stays open, showing why, if `action` throws. Resolves to whether it was confirmed. */
export function ask({ title, body, confirm, action = () => {} }) {
  const problem = h("div");
  const submit = h("button.primary", confirm);
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const form = h("form.stack", { onsubmit }, h("h2", title), body, problem, h("div.actions", cancel, submit));
  const dialog = h("dialog", { "aria-label": title }, form);

  async function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    for (const note of form.querySelectorAll(".field > .error")) note.remove();
    fill(problem);
    try {
      await action(new FormData(form));
      dialog.close("confirmed");
    } catch (error) {
      explain(error);
    }
    submit.disabled = false;
  }

  /** An error's path may name one of the form's fields. */
  function explain(error) {
    const fields = (error.errors ?? []).map(({ path }) => form.elements.namedItem(path));
    if (!fields.length || fields.includes(null)) fill(problem, problemNotice(error));
    else
      for (const [i, field] of fields.entries())
        field.after(h("p.error", { role: "alert" }, error.errors[i].message));
  }

  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "confirmed");
    });
  });
}

export const labelled = (label, attributes) => h("label.field", h("span", label), h("input", attributes));
