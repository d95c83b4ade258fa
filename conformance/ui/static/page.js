// Comforts only: every screen works without this script.
"use strict";

const POLL_MILLISECONDS = 400;
const all = (selector) => [...document.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);

function alarm(words) {
  byId("lost").textContent = words;
  byId("lost").hidden = !words;
  if (words) byId("lost").scrollIntoView({ block: "nearest" });
}

async function fetched(url, options) {
  const response = await fetch(url, options);
  alarm("");
  return { response, page: new DOMParser().parseFromString(await response.text(), "text/html") };
}

// Put the parts of another rendering of this page in place of our own.
function adopt(page, ids) {
  for (const id of ids) {
    const [ours, theirs] = [byId(id), page.getElementById(id)];
    if (!ours || !theirs || ours.innerHTML === theirs.innerHTML) continue;
    // The user may have gone on into this part while it was being fetched.
    const kept = [...ours.querySelectorAll("input")];
    const focused = ours.contains(document.activeElement) ? document.activeElement : null;
    const twin = (old) => [...ours.querySelectorAll("input, select")].find(
      (fresh) => fresh.name === old.name && (old.type !== "checkbox" || fresh.value === old.value));
    ours.replaceChildren(...theirs.childNodes);
    for (const old of kept) Object.assign(twin(old) ?? {}, { value: old.value, checked: old.checked });
    if (focused) twin(focused)?.focus();
  }
}

async function poll(watcher) {
  try {
    // Not followed, since the next page shows a problem only once.
    const { response, page } = await fetched(location.href, { redirect: "manual" });
    if (!response.ok || !page.getElementById(watcher.id)) return location.reload();
    adopt(page, watcher.dataset.poll.split(" "));
  } catch {
    alarm(document.body.dataset.lost);
  }
  setTimeout(poll, POLL_MILLISECONDS, watcher);
}

// One request at a time, so that an older answer cannot overtake a newer one.
let updates = Promise.resolve();
const queued = new Set();

function update(form, part) {
  if (queued.has(part)) return;
  const ids = part.dataset.updates.split(" ");
  queued.add(part);
  byId(ids[0])?.setAttribute("aria-busy", "true");
  updates = updates.then(async () => {
    queued.delete(part);
    const fields = new URLSearchParams(new FormData(form));
    for (const [name, value] of new URLSearchParams(part.dataset.with)) fields.set(name, value);
    try {
      const { response, page } = await (form.method === "get"
        ? fetched(`${form.action}?${fields}`)
        : fetched(form.action, { method: "POST", body: fields }));
      if (response.redirected || !response.ok) return location.reload();
      adopt(page, ids);
    } catch {
      alarm(document.body.dataset.lost);
    }
    if (!queued.has(part)) byId(ids[0])?.removeAttribute("aria-busy");
  });
}

// Offer only the operations of the ticked standards, and the fields of the chosen line.
function showWhatApplies() {
  const ticked = all("[name=standards]:checked").map((box) => box.value);
  for (const part of all("[data-standards]")) {
    part.hidden = !part.dataset.standards.split(" ").some((name) => ticked.includes(name));
  }
  for (const part of all("[data-when]")) {
    const [name, values] = part.dataset.when.split("=");
    part.hidden = !values.split(",").includes(document.getElementsByName(name)[0].value);
  }
}

function showChosenFiles() {
  for (const part of all(".chosen")) {
    const [names, output] = [[...part.previousElementSibling.files].map((file) => file.name), part.lastElementChild];
    output.textContent = names.slice(0, 20).join(", ") || output.dataset.none;
    part.classList.toggle("has-files", names.length > 0);
    part.hidden = false;
  }
}

function isTooLarge(form) {
  const files = [...form.querySelectorAll("[type=file]")].flatMap((input) => [...input.files]);
  const bytes = files.reduce((sum, file) => sum + file.size + 1024, 0);
  return bytes > Number(form.dataset.mostBytes) || files.length > Number(form.dataset.mostFiles);
}

document.addEventListener("change", ({ target }) => {
  showWhatApplies();
  showChosenFiles();
  const part = target.closest("[data-live] [data-updates]");
  if (part) update(target.form, part);
});

// In a long form, Enter in a field must not start what cannot be taken back.
document.addEventListener("keydown", (event) => {
  const form = event.target.form;
  if (event.key !== "Enter" || !event.target.matches("input") || form?.method !== "post" || !("live" in form.dataset)) return;
  event.preventDefault();
  const part = event.target.closest("[data-updates]");
  if (part) update(form, part);
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  const part = event.submitter?.closest("[data-live] [data-updates]");
  if (part || form.hasAttribute("aria-busy") || isTooLarge(form)) {
    event.preventDefault();
    if (part) update(form, part);
    else if (isTooLarge(form)) alarm(form.dataset.tooLarge);
  } else {
    form.setAttribute("aria-busy", "true");
  }
});

window.addEventListener("pageshow", () => {
  for (const form of all("form[aria-busy]")) form.removeAttribute("aria-busy");
  showWhatApplies();
  showChosenFiles();
});

for (const button of navigator.clipboard ? all("[data-copy]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(byId(button.dataset.copy).textContent);
    button.textContent = button.dataset.copied;
  });
}

for (const wrong of all("[aria-invalid]")) {
  for (let around = wrong; (around = around.parentElement.closest("details")); ) around.open = true;
}
showWhatApplies();
(document.querySelector("[aria-invalid]") ?? document.querySelector("[autofocus]"))?.focus();
document.querySelector("[autofocus]")?.select();
for (const watcher of all("[data-poll]")) setTimeout(poll, POLL_MILLISECONDS, watcher);
