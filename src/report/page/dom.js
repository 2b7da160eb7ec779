// Builds the page. Text only ever goes in as text nodes, so nothing that a user wrote can become markup.

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(child => child !== null));
  return made;
}

function add(...children) {
  document.querySelector("main").append(...children);
  return children[0];
}

const paragraph = (...children) => element("p", "", ...children);
const note = text => element("p", "note", text);
const bold = text => element("b", "", text);
const faint = text => element("span", "faint", text);
const badIf = (bad, text) => element("span", bad ? "bad" : "", text);

function section(heading, explanation) {
  add(element("h2", "", heading));
  if (explanation) add(note(explanation));
}

/** `leftColumns` lists those, after the first, that hold words. */
function table(headings, rows, leftColumns = []) {
  const row = (tag, cells) =>
    element("tr", "", ...cells.map((cell, i) => element(tag, leftColumns.includes(i) ? "left" : "", cell)));
  const body = element("tbody", "");
  for (const cells of rows) body.append(row("td", cells));
  return element("div", "table", element("table", "", element("thead", "", row("th", headings)), body));
}

function figure(parent, title, subtitle, content) {
  parent.append(element("figure", "", element("figcaption", "", bold(title), " ", subtitle), content));
  return content;
}

function verdictBox(headline, ...lines) {
  return element("div", "verdict", element("div", headline.length > 26 ? "headline words" : "headline", headline), ...lines);
}

/** The program drew this picture, and has made any user's text in it safe. */
function picture(svg, description) {
  const made = document.importNode(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement, true);
  made.setAttribute("role", "img");
  made.setAttribute("aria-label", description);
  return made;
}

const addToVerdict = (...children) => document.querySelector(".verdict").append(paragraph(...children));
