// Saves an exported matrix, and shows below its link what the file's reader must be told.

import { LOGGED_OUT } from "./plots.js";

function showNotes(link, notes) {
  const card = link.closest(".card");
  card.querySelector(".export-notes")?.remove();
  const list = Object.assign(document.createElement("ul"), { className: "alert export-notes" });
  list.setAttribute("role", "status");
  list.append(...notes.map((note) => Object.assign(document.createElement("li"), { textContent: `Note: ${note}` })));
  if (notes.length) (link.closest(".scroll") ?? card.lastElementChild).after(list);
}

async function download(link) {
  const reply = await fetch(link.href).catch(() => null);
  if (reply?.status === 401) return [LOGGED_OUT];
  if (!reply?.ok) return [(await reply?.json().catch(() => null))?.detail ?? "the service does not answer"];
  const name = reply.headers.get("Content-Disposition").match(/filename="(.*)"/)[1];
  const href = URL.createObjectURL(await reply.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  return JSON.parse(reply.headers.get("X-Notes"));
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-export]");
  if (!link) return;
  event.preventDefault();
  link.setAttribute("aria-busy", "true");
  showNotes(link, await download(link));
  link.removeAttribute("aria-busy");
});
