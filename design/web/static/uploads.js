// A [data-codes] part sends its files, in base64, and its stored designs as one value of a request.

function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

export function items(text, separator) {
  return text.split(separator).map((each) => each.trim()).filter(Boolean);
}

async function codesOf(part) {
  const typed = [...part.querySelectorAll("[data-reading]")].filter((control) => control.value.trim());
  const reading = Object.fromEntries(typed.map((control) => [control.dataset.reading, control.value.trim()]));
  const files = [...part.querySelector("[type=file]").files];
  const uploads = files.map(async (file) => ({ name: file.name.slice(0, 100), content: await base64(file), ...reading }));
  return [...(await Promise.all(uploads)), ...items(part.querySelector("[data-designs]").value, ",")];
}

export async function uploaded(form) {
  const values = {};
  for (const part of form.querySelectorAll("[data-codes]")) {
    const codes = await codesOf(part);
    if (codes.length) values[part.dataset.codes] = "single" in part.dataset ? codes[0] : codes;
  }
  return values;
}
