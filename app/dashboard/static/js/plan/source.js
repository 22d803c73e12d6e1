// The request as JSON, for whatever is quicker to paste or to mend there.

import { h } from "../dom.js";
import { isObject } from "../request.js";

export function sourceForm(root) {
  const problem = h("p.error", { role: "alert" });
  const area = h("textarea", { rows: 22, spellcheck: "false", "aria-label": "The request as JSON", oninput });
  area.value = JSON.stringify(root.request, null, 2);

  function oninput() {
    try {
      root.request = parseRequest(area.value);
      root.changed();
      area.setCustomValidity("");
    } catch (error) {
      area.setCustomValidity(`Not applied: ${error.message}`);
    }
    problem.textContent = area.validationMessage;
  }

  return [area, problem];
}

export function parseRequest(text) {
  const request = JSON.parse(text);
  if (!isObject(request) || Array.isArray(request)) throw new Error("A request is a JSON object.");
  return request;
}
