// Sends a form[data-post] to the API as JSON, and shows a refusal beside the field that it names.

import { refresh } from "./live.js";
import { LOGGED_OUT } from "./plots.js";
import { items, uploaded } from "./uploads.js";

const ROOT = new URL("..", import.meta.url).pathname;
const NEXT_PAGE = {
  study: (job) => `${ROOT}study?${new URLSearchParams({ name: job.request.name })}`,
  job: (job) => `${ROOT}jobs/${job.id}`,
};

function isEdited(control) {
  if (control.options) return control.selectedIndex !== Math.max([...control.options].findIndex((each) => each.defaultSelected), 0);
  if (["checkbox", "radio"].includes(control.type)) return control.checked !== control.defaultChecked;
  return control.value !== control.defaultValue;
}

// A change sends what was edited, even if it is now empty. Any other request leaves out what is empty.
// A study that is resumed has settings of its own, so there the form's defaults are left out too.
function isSent(control, form) {
  if (form.dataset.method === "PATCH") return isEdited(control);
  const resumes = JSON.parse(form.dataset.resumes ?? "[]").includes(form.elements.name?.value.trim());
  if (resumes && !isEdited(control) && !new URLSearchParams(location.search).has(control.name)) return false;
  return control.type === "radio" ? control.checked : control.value.trim();
}

// An edit also sends what each field was when this page last saw it.
function values(form) {
  const given = [...form.querySelectorAll("[name]:enabled:not([type=file])")].filter((control) => isSent(control, form));
  const value = (control) => {
    if (control.type === "checkbox") return control.checked;
    if ("list" in control.dataset) return items(control.value, ";");
    return control.type === "hidden" ? control.value : control.value.trim();
  };
  const seen = JSON.parse(form.dataset.seen ?? "{}");
  return Object.fromEntries([
    ...given.map((control) => [control.name, value(control)]),
    ...given.filter(({ name }) => name in seen).map(({ name }) => [`old_${name}`, seen[name]]),
  ]);
}

function controlOf(form, key) {
  return [...form.querySelectorAll(".field [name]:enabled")].find((each) => each.name === key?.replaceAll("-", "_"));
}

// The API speaks of keys, in backticks or as a message's first word, and a page of its fields' labels.
function withLabels(form, detail) {
  return detail.replace(/`(\w+)`|^[a-z]+(?:[_-][a-z]+)+/g, (words, key) => {
    const label = controlOf(form, key ?? words)?.closest(".field").querySelector("span").textContent.trim();
    return label ? `“${label}”` : (key ?? words);
  });
}

function alertOf(text) {
  const message = Object.assign(document.createElement("p"), { className: "error", textContent: text });
  message.setAttribute("role", "alert");
  return message;
}

function showProblem(form, { detail, field }) {
  const control = controlOf(form, field);
  if (!control) return form.append(alertOf(detail));
  control.setAttribute("aria-invalid", "true");
  control.closest(".field").append(alertOf(detail));
  control.closest("details")?.setAttribute("open", "");
  control.focus();
}

// Once the other person's text is shown, saving again replaces it.
function showStale(form, current) {
  form.dataset.seen = JSON.stringify({ ...JSON.parse(form.dataset.seen), ...current });
  for (const [field, value] of Object.entries(current)) {
    const theirs = [value].flat().join(", ") || "(nothing)";
    showProblem(form, { field, detail: `Nothing was saved, since someone else has changed this to:\n${theirs}\nSave again to replace that.` });
  }
}

async function send(form) {
  for (const old of form.querySelectorAll(".error")) old.remove();
  for (const old of form.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
  const method = form.dataset.method ?? "POST";
  const codes = await uploaded(form).catch(() => null);
  if (!codes) return showProblem(form, { detail: "A file could not be read. Choose it again." });
  const request = { method, headers: { "Content-Type": "application/json" }, body: JSON.stringify({ ...values(form), ...codes }) };
  const reply = await fetch(form.dataset.post, request).catch(() => null);
  const answer = (await reply?.json().catch(() => null)) ?? { detail: "The service does not answer." };
  if (reply?.status === 401) showProblem(form, { detail: LOGGED_OUT });
  else if (answer.current) showStale(form, answer.current);
  else if (!reply?.ok) showProblem(form, { ...answer, detail: withLabels(form, answer.detail) });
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
function showChosenParts() {
  for (const part of document.querySelectorAll("[data-when]")) {
    const control = part.closest("form").elements[part.dataset.when];
    const value = control.type === "checkbox" ? String(control.checked) : control.value;
    part.hidden = part.disabled = !part.dataset.is.split(" ").includes(value);
  }
}

for (const event of ["change", "pageshow", "refreshed"]) addEventListener(event, showChosenParts);
showChosenParts();
