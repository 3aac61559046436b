// Sends a form[data-post] to the API as JSON, and shows a refusal beside the field that it names.

import { refresh } from "./live.js";

const ROOT = new URL("..", import.meta.url).pathname;
const NEXT_PAGE = {
  study: (job) => `${ROOT}study?${new URLSearchParams({ name: job.request.name })}`,
  job: (job) => `${ROOT}jobs/${job.id}`,
};

// A change sends what was edited, even if it is now empty. Any other request leaves out what is empty.
function isSent(control, form) {
  if (form.dataset.method === "PATCH") return control.value !== control.defaultValue;
  return control.type === "radio" ? control.checked : control.value.trim();
}

function values(form) {
  const given = [...form.querySelectorAll("[name]:enabled")].filter((control) => isSent(control, form));
  const value = (control) => {
    if (control.type === "checkbox") return control.checked;
    return control.type === "hidden" ? control.value : control.value.trim();
  };
  return Object.fromEntries(given.map((control) => [control.name, value(control)]));
}

function showProblem(form, { detail, field }) {
  const message = Object.assign(document.createElement("p"), { className: "error", textContent: detail });
  message.setAttribute("role", "alert");
  const control = [...form.querySelectorAll(".field [name]:enabled")].find((each) => each.name === field);
  if (!control) return form.append(message);
  control.setAttribute("aria-invalid", "true");
  control.closest(".field").append(message);
  control.closest("details")?.setAttribute("open", "");
  control.focus();
}

async function send(form) {
  for (const old of form.querySelectorAll(".error")) old.remove();
  for (const old of form.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
  const method = form.dataset.method ?? "POST";
  const request = { method, headers: { "Content-Type": "application/json" }, body: JSON.stringify(values(form)) };
  const reply = await fetch(form.dataset.post, request).catch(() => null);
  const answer = (await reply?.json().catch(() => null)) ?? { detail: "The service does not answer." };
  if (!reply?.ok) showProblem(form, answer);
  else if (form.dataset.then) location.assign(NEXT_PAGE[form.dataset.then](answer));
  else if (form.dataset.next) location.assign(form.dataset.next);
  else await refresh();
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.post) return;
  event.preventDefault();
  const button = form.querySelector("button");
  button.disabled = true;
  await send(form);
  button.disabled = false;
});

// A [data-when] part counts only while the control of that name has one of the values in [data-is].
for (const part of document.querySelectorAll("[data-when]")) {
  const form = part.closest("form");
  const follow = () => {
    part.hidden = part.disabled = !part.dataset.is.split(" ").includes(form.elements[part.dataset.when].value);
  };
  form.addEventListener("change", follow);
  addEventListener("pageshow", follow);
  follow();
}
