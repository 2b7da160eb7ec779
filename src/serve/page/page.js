// Sends what the user does to the program, and shows the state that comes back. serve/workbench.h holds that state.

const byId = id => document.getElementById(id);
const address = (path, more = "") => `${path}?token=${new URLSearchParams(location.search).get("token")}${more}`;

let state = { version: 0, revision: 0, parts: {}, can: {} };
let isLost = false;
/** The latest revision that this tab has made. */
let ownRevision = 0;
/** The actions that are not answered yet. Only the first is on its way. */
const queue = [];
/** The field that is being typed in, with the timer that will send it. */
let typing = null;
/** The field whose changes are one step to undo. */
let stepField = null;
/** The charts, until they are drawn. */
let undrawn = null;
/** When a button of the form was last heeded. */
let clickedAt = -Infinity;

function say(id, text) {
  byId(id).textContent = text;
  byId(id).hidden = !text;
}

/** A part is current only if the program has every change, and has made the part from them all. */
function showCurrency() {
  const isBehind =
    isLost ||
    typing !== null ||
    queue.some(({ action }) => !["search", "save", "keep", "cancel"].includes(action)) ||
    state.revision < ownRevision;
  for (const part of document.querySelectorAll(".part")) {
    const isCurrent = !isBehind && state.parts[part.id]?.is_current && !(part.id === "charts" && undrawn);
    part.setAttribute("aria-busy", !isCurrent);
  }
  for (const button of document.querySelectorAll("[data-action], [data-download]")) {
    const name = button.dataset.action ?? button.dataset.download;
    const isOfAnswer = ["report", "accept"].includes(name);
    const can = isBehind && ["save", "undo"].includes(name) ? true : (state.can[name] ?? true) && !(isBehind && isOfAnswer);
    if (!can && button === document.activeElement && button.closest("#answer"))
      byId("answer").focus({ preventScroll: true });
    button.disabled = isLost || !can;
    if (["cancel", "resume"].includes(name)) button.hidden = button.disabled;
  }
  byId("status").style.visibility = isLost || (isBehind && !state.can.cancel) ? "hidden" : "";
  byId("lost").hidden = !isLost;
}

/** The program has made every user's text in a presentation safe. */
function showPart(id, content) {
  const place = byId(id).firstElementChild;
  const height = place.offsetHeight;
  byId(id).hidden = content === null;
  for (const canvas of place.querySelectorAll("canvas")) Chart.getChart(canvas).destroy();
  place.replaceChildren(...new DOMParser().parseFromString(content?.html ?? "", "text/html").body.childNodes);
  // The page would scroll back while the charts are missing.
  place.style.minHeight = `${height}px`;
  drawCharts(place, JSON.parse(content?.charts ?? "[]"));
  place.style.minHeight = "";
}

/** Charts take a while to draw, so the yield is painted first. */
function showChartsSoon(content) {
  if (undrawn === null) {
    setTimeout(() => {
      if (state.parts.charts.is_current || !byId("charts").querySelector("header")) showPart("charts", undrawn);
      undrawn = null;
      showCurrency();
    }, 40);
  }
  undrawn = content;
}

/** Lets each field show the study's own value again, once that has all that was typed. */
function settleFields() {
  if (queue.length > 0 || state.revision < ownRevision) return;
  for (const id of formView.typed.keys()) {
    if (id !== typing?.field && byId(`field ${id}`) !== document.activeElement) formView.typed.delete(id);
  }
  showForm();
}

function showState(next) {
  // Another tab, or an undo, has replaced what was typed here.
  if (next.revision > Math.max(state.revision, ownRevision) && queue.length === 0 && typing === null) formView.typed.clear();
  if (state.version === 0) byId("target").value = next.target;
  state = next;
  document.title = `${state.name} · twinyield`;
  for (const id of ["name", "saved", "status"]) if (byId(id).textContent !== state[id]) byId(id).textContent = state[id];
  byId("verdict").classList.toggle("first", !state.is_whole);
  say("search-mistake", state.search_mistake);
  byId("conflict").hidden = !state.conflict;
  byId("conflict").firstElementChild.textContent = state.conflict;
  const bar = document.querySelector("progress");
  bar.hidden = !state.can.cancel;
  if (state.progress === null) bar.removeAttribute("value");
  else bar.value = state.progress;
  for (const [id, { content }] of Object.entries(state.parts)) {
    if (content === undefined) continue;
    if (id === "form") formView.form = content;
    else if (id === "charts") showChartsSoon(content);
    else showPart(id, content);
  }
  if (state.parts.form.content) settleFields();
  showCurrency();
}

async function follow() {
  for (;;) {
    const response = await fetch(address("state", `&after=${state.version}`)).catch(() => null);
    const next = response?.ok ? await response.json().catch(() => null) : null;
    isLost = next === null;
    if (isLost) showCurrency();
    else showState(next);
    // A browser has few connections for all its tabs, so one in the background leaves them free.
    if (isLost || document.hidden) await new Promise(resolve => setTimeout(resolve, 1000));
  }
}

function post(action) {
  const body = JSON.stringify({ ...action, revision: Math.max(state.revision, ownRevision) });
  return fetch(address("action"), { method: "POST", body, keepalive: body.length < 10000 });
}

async function sendAll() {
  while (queue.length > 0) {
    const response = await post(queue[0]).catch(() => null);
    if (response?.ok) {
      ownRevision = (await response.json()).revision;
    } else {
      say("refusal", response ? await response.text() : "");
      // What waits was meant for a study with this change in it.
      queue.length = 1;
      formView.typed.clear();
    }
    queue.shift();
  }
  settleFields();
  showCurrency();
}

function send(action) {
  finishTyping();
  say("refusal", "");
  if (!("continues" in action) && action.action !== "save") formView.typed.clear();
  // Of a drag, only the latest position need wait.
  if (queue.length > 1 && action.continues && queue.at(-1).field === action.field) queue.at(-1).value = action.value;
  else if (queue.push(action) === 1) sendAll();
  showCurrency();
}

function sendValue(field, value) {
  formView.typed.set(field, value);
  const continues = stepField === field;
  stepField = field;
  send({ action: "edit", field, value, continues });
}

function finishTyping() {
  if (typing === null) return;
  const { field, timer } = typing;
  clearTimeout(timer);
  typing = null;
  sendValue(field, formView.typed.get(field));
}

async function download(what) {
  const response = await fetch(address(what));
  if (!response.ok) return say("refusal", await response.text());
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  const link = built("a", { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

byId("form").addEventListener("input", ({ target }) => {
  const { field } = target.dataset;
  if (field === undefined || target.tagName === "SELECT") return;
  if (target.type === "range") {
    sendValue(field, (byId(`field ${field}`).value = formView.stops.get(field)[target.value]));
    return;
  }
  if (typing?.field !== field) finishTyping();
  clearTimeout(typing?.timer);
  formView.typed.set(field, target.value);
  // An empty field removes its key, which waits until the user has left it so.
  typing = { field, timer: target.value.trim() ? setTimeout(finishTyping, 600) : 0 };
  showCurrency();
});
byId("form").addEventListener("change", ({ target }) => {
  if (target.tagName !== "SELECT") endStep(target);
  else if (target.dataset.field) sendValue(target.dataset.field, target.value);
});
byId("form").addEventListener("focusout", ({ target }) => endStep(target));
byId("form").addEventListener("focusin", ({ target }) => {
  byId("help").textContent = target.closest("[data-help]")?.dataset.help ?? "";
  // A row that is emptied stays, so that it can be filled again.
  if (target.closest(".row")) formView.revealed.add(target.closest(".row").id);
});
byId("form").addEventListener("toggle", ({ target }) => formView.opened.set(target.dataset.section, target.open), true);

function endStep({ dataset: { field } }) {
  finishTyping();
  stepField = null;
  if (queue.length === 0 && state.revision >= ownRevision && formView.typed.delete(field)) setTimeout(showForm);
}

document.addEventListener("click", event => {
  const data = event.target.closest("button, a[data-place]")?.dataset;
  if (!data) return;
  event.preventDefault();
  if (data.action) send({ action: data.action, value: byId("target").value });
  if (data.download) download(data.download);
  // The entries of a list are numbered anew, so the second half of a double click would remove another.
  const isSettled = queue.length === 0 && state.revision >= ownRevision;
  if (data.field && isSettled && event.detail < 2 && event.timeStamp > clickedAt + 500) {
    clickedAt = event.timeStamp;
    formView.revealed.clear();
    send({ action: "edit", field: data.field });
  }
  if (data.offer && byId(data.offer).value) goTo(byId(data.offer).value);
  if (data.place) goToKey(data.place);
  if (data.reveal) {
    if (!formView.revealed.delete(data.reveal)) formView.revealed.add(data.reveal);
    showForm();
  }
});
document.addEventListener("keydown", event => {
  const action = { s: "save", z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !action || (event.target.id === "target" && action !== "save"))
    return;
  event.preventDefault();
  send({ action });
});
addEventListener("pagehide", finishTyping);
follow();
