// Keeps a page current while work runs: it fetches the page again, and swaps the [data-live] parts that changed.

import { watchPlots } from "./plots.js";

const regions = (root) => [...root.querySelectorAll("[data-live]")];
const served = new Map(regions(document).map((region) => [region.id, region.outerHTML]));
let timer;

function refreshSoon(busy = document.querySelector("[data-busy]")) {
  clearTimeout(timer);
  if (busy) timer = setTimeout(refresh, document.hidden ? 10000 : 1000);
}

export async function refresh() {
  const reply = await fetch(location.href, { headers: { Accept: "text/html" } }).catch(() => null);
  if (reply?.redirected) return location.reload();
  const text = reply?.ok ? await reply.text().catch(() => "") : "";
  document.getElementById("connection").hidden = Boolean(text);
  for (const region of regions(new DOMParser().parseFromString(text, "text/html"))) {
    const shown = document.getElementById(region.id);
    if (!shown || served.get(region.id) === region.outerHTML) continue;
    if (shown.querySelector(":is(a, button):active")) return refreshSoon(true); // a swap would lose the click
    served.set(region.id, region.outerHTML);
    const focused = shown.contains(document.activeElement) && document.activeElement.matches("button");
    const earlier = [...shown.querySelectorAll(".plot img")];
    shown.replaceWith(region);
    if (focused) region.querySelector("button")?.focus({ preventScroll: true });
    watchPlots(region, earlier);
  }
  dispatchEvent(new Event("refreshed"));
  refreshSoon();
}

watchPlots(document);
refreshSoon();
