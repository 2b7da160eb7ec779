// Lays out the form that serve/form.h describes.

const formView = {
  form: { sections: [], mistakes: [] },
  /** The ids of what the user has asked to see, though the study does not state it. */
  revealed: new Set(),
  /** Whether each section is open, once the user has opened or shut it. */
  opened: new Map(),
  /** Each slider keeps its stops for as long as they hold its value. */
  stops: new Map(),
  /** The text of each field that the program has not taken in yet. */
  typed: new Map(),
};

const isShown = (kind, part) => part.is_shown || formView.revealed.has(`${kind} ${part.id}`);

function buttonOf({ id, label }, about) {
  return built("button", { id: `field ${id}`, "data-field": id, "aria-label": `${label}: ${about}` }, label);
}

function fieldOf(field, row, isLabelled) {
  if (field.is_button) return buttonOf(field, row.label);
  const attributes = {
    id: `field ${field.id}`,
    "data-field": field.id,
    "data-value": field.value,
    "aria-label": [row.label, field.label].filter(Boolean).join(", "),
    "aria-invalid": field.is_wrong && "true",
    "aria-describedby": row.mistakes.length > 0 && `mistakes-${row.id}`,
  };
  const input = field.choices.length
    ? built("select", attributes, ...field.choices.map(([value, words]) => built("option", { value }, words)))
    : built("input", { ...attributes, placeholder: field.hint, autocomplete: "off", spellcheck: "false" });
  // A field is as wide as its value, so that no unit is hidden.
  const words = field.choices.find(([value]) => value === field.value)?.[1] ?? field.value;
  const style = `flex-basis: ${1.2 * Math.max(words.length, field.hint.length, 4) + (field.choices.length ? 5 : 2)}ch`;
  return built("label", { id: `label ${field.id}`, style }, isLabelled && field.label, input);
}

function sliderOf({ id, label, value, stops }, row) {
  if (!formView.stops.get(id)?.includes(value)) formView.stops.set(id, stops);
  const own = formView.stops.get(id);
  return built("input", {
    id: `slider ${id}`,
    type: "range",
    max: own.length - 1,
    "data-field": id,
    "data-value": own.indexOf(value),
    "aria-label": `${row.label}, ${label}`,
    "aria-valuetext": value,
  });
}

function mistakesOf({ id, mistakes }) {
  const lines = mistakes.flatMap((message, i) => (i > 0 ? [built("br", {}), message] : [message]));
  return mistakes.length > 0 && built("p", { id: `mistakes-${id}`, class: "mistake" }, ...lines);
}

function rowOf(row) {
  const fields = row.fields.filter(field => field.is_shown || formView.revealed.has(`more ${row.id}`));
  const isPlain =
    fields.length === 1 || (fields.length === 2 && fields[1].choices.length > 0 && /^(fixed)?$/.test(fields[1].value));
  const isShort = isPlain && fields[0].value.length < 24 && fields[0].choices.every(([, words]) => words.length < 24);
  const more = { id: `more ${row.id}`, "data-reveal": `more ${row.id}`, title: "More", "aria-label": `More: ${row.label}` };
  return built(
    "div",
    { id: `row ${row.id}`, class: isShort ? "row short" : "row", "data-help": row.help },
    built("b", {}, row.label),
    built(
      "div",
      { class: "fields" },
      ...fields.flatMap(field => [
        field.starts_line && built("hr", { id: `line ${field.id}` }),
        fieldOf(field, row, !isPlain),
      ]),
      row.fields.some(field => !field.is_shown) &&
        built("button", { ...more, "aria-expanded": String(fields.length === row.fields.length) }, "…"),
      ...fields.filter(field => field.stops.length > 0).map(field => sliderOf(field, row)),
    ),
    mistakesOf(row),
  );
}

/** Returns a list of what could be added, with its button. An arrow key alone must not add anything. */
function offerOf(id, prompt, kind, parts, ...others) {
  const offered = parts.filter(part => !isShown(kind, part));
  const options = offered.map(part => built("option", { value: `${kind} ${part.id}` }, part.label ?? part.title));
  const list = built(
    "select",
    { id: `offer ${id}`, "aria-label": prompt },
    built("option", { value: "" }, prompt),
    ...options,
  );
  const add = built("button", { id: `add ${id}`, "data-offer": `offer ${id}` }, "Add");
  return built("div", { id: `adding ${id}`, class: "adding" }, ...(offered.length > 0 ? [list, add] : []), ...others);
}

function sectionOf(section) {
  const isOpen = section.has_mistake || (formView.opened.get(section.id) ?? section.is_open);
  formView.opened.set(section.id, isOpen);
  return built(
    "details",
    { id: `section ${section.id}`, "data-section": section.id, "data-help": section.help, open: isOpen && "" },
    built("summary", {}, section.title),
    mistakesOf(section),
    ...section.rows.filter(row => isShown("row", row)).map(rowOf),
    offerOf(section.id, "Another property…", "row", section.rows, section.remove && buttonOf(section.remove, section.title)),
  );
}

function showForm() {
  const { sections, mistakes } = formView.form;
  const shown = document.getElementById("form");
  const wanted = shown.cloneNode();
  wanted.append(
    ...sections.filter(section => isShown("section", section)).map(sectionOf),
    offerOf("", "Another part, limit or setting…", "section", sections),
    built("p", { id: "help", class: "note" }, document.activeElement.closest("[data-help]")?.dataset.help),
  );
  patch(shown, wanted);
  for (const input of shown.querySelectorAll("[data-value]")) {
    if (!formView.typed.has(input.dataset.field) && input.value !== input.dataset.value) input.value = input.dataset.value;
  }
  const linkOf = ({ message, place }) =>
    built("li", {}, place ? built("a", { href: "#", "data-place": place }, message) : message);
  document.getElementById("mistakes").replaceChildren(...mistakes.map(linkOf));
}

/** Shows a row or a section that has this element id, and moves the focus into it. */
function goTo(id) {
  formView.revealed.add(id);
  showForm();
  const place = document.getElementById(id);
  place.closest("details").open = true;
  (place.querySelector("[aria-invalid]") ?? place.querySelector("input, select")).focus();
}

function goToKey(id) {
  const section = formView.form.sections.find(({ rows }) => rows.some(row => row.id === id));
  if (section) formView.revealed.add(`section ${section.id}`);
  goTo(`${section ? "row" : "section"} ${id}`);
}
