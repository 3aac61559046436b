// Sends a form[data-post] to the API as JSON, and shows a refusal beside the field that it names.

import { refresh } from "./live.js";

const ROOT = new URL("..", import.meta.url).pathname;
const NEXT_PAGE = {
  study: (job) => `${ROOT}study?${new URLSearchParams({ name: job.request.name })}`,
  job: (job) => `${ROOT}jobs/${job.id}`,
};

function values(form) {
  const given = [...form.querySelectorAll("[name]:enabled")].filter((control) => control.value.trim());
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

for (const options of document.querySelectorAll("[data-channel]")) {
  const channel = options.form.elements.channel;
  const follow = () => (options.hidden = options.disabled = channel.value !== options.dataset.channel);
  channel.addEventListener("change", follow);
  addEventListener("pageshow", follow);
  follow();
}
