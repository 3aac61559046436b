// A worker draws each plot. Until it is ready the service answers 202, and the page asks again.

const PAUSE = 1000;
export const LOGGED_OUT = "You are logged out. Log in again in another tab, and then repeat this.";

// Resolves to null once the address has its picture, or to the reason why it never will.
async function obstacle(address, isWanted) {
  while (isWanted()) {
    const reply = await fetch(address).catch(() => null);
    if (reply?.status === 200) return null;
    if (reply?.status === 401) return LOGGED_OUT;
    if (reply?.status >= 400 && reply.status < 500 && reply.status !== 429) {
      return (await reply.json().catch(() => null))?.detail ?? reply.statusText;
    }
    await new Promise((resume) => setTimeout(resume, PAUSE));
  }
  return "it is no longer shown";
}

// An `earlier` picture of the same thing stays in view until its successor is drawn.
function watch(image, earlier) {
  const figure = image.closest(".plot");
  const address = image.src;
  const standIn = earlier?.naturalWidth && !image.naturalWidth ? earlier : null;
  let attempts = 0;
  function show() {
    standIn?.replaceWith(image);
    delete figure.dataset.status;
  }
  async function retry() {
    const reason = await obstacle(address, () => figure.isConnected);
    if (reason) figure.dataset.status = `This plot cannot be drawn: ${reason}`;
    else image.src = `${address}&attempt=${++attempts}`;
  }
  image.addEventListener("load", show);
  image.addEventListener("error", retry);
  if (standIn) image.replaceWith(standIn);
  else if (!image.naturalWidth) figure.dataset.status = "Drawing…";
  if (image.complete && !image.naturalWidth) retry();
}

export function watchPlots(root, earlier = []) {
  root.querySelectorAll(".plot img").forEach((image, place) => watch(image, earlier[place]));
}

// A download of the answer 202 would be a broken file.
document.addEventListener("click", async (event) => {
  const link = event.target.closest(".plot figcaption a");
  if (!link) return;
  event.preventDefault();
  link.setAttribute("aria-busy", "true");
  const reason = await obstacle(link.href, () => link.isConnected);
  link.removeAttribute("aria-busy");
  if (reason) link.closest(".plot").dataset.status = `This plot cannot be drawn: ${reason}`;
  else Object.assign(document.createElement("a"), { href: link.href, download: "" }).click();
});
