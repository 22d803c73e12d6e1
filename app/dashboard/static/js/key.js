// The API key, kept for as long as the browser's tab is open.

import { ask } from "./dialog.js";
import { h } from "./dom.js";
import { stored } from "./storage.js";

const key = stored("sessionStorage", "surco.key");
const forget = document.getElementById("forget-key");
let asking = null;

forget.hidden = !key.get();
forget.addEventListener("click", () => {
  key.set(null);
  location.reload();
});

export const currentKey = key.get;

/** Whether there is a new key to try in place of the `refused` one. Calls share one dialog. */
export function replaceKey(refused) {
  if (key.get() && key.get() !== refused) return true;
  asking ??= askForKey(refused).finally(() => {
    asking = null;
  });
  return asking;
}

function askForKey(refused) {
  const input = h("input", { type: "password", required: true, pattern: "[ -~]+", autocomplete: "off" });
  return ask({
    title: "This server needs a key",
    confirm: "Continue",
    body: [
      h("p.muted", "Whoever runs the server can give you one. It is kept until you close this tab."),
      h("label.field", h("span", "API key"), input),
      refused && h("p.error", { role: "alert" }, "That key was not accepted."),
    ],
    action() {
      key.set(input.value.trim());
      forget.hidden = false;
    },
  });
}
