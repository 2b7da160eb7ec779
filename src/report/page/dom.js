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
const badIf = (bad, text) => element("span", bad ? "bad" : "", text);

function section(heading, explanation) {
  add(element("h2", "", heading));
  if (explanation) add(note(explanation));
}

/** `leftColumns` lists those, after the first, that hold words. */
function table(headings, rows, leftColumns = []) {
  const row = (tag, cells) => element("tr", "", ...cells.map((cell, i) => element(tag, leftColumns.includes(i) ? "left" : "", cell)));
  const body = element("tbody", "");
  for (const cells of rows) body.append(row("td", cells));
  return element("div", "table", element("table", "", element("thead", "", row("th", headings)), body));
}

function figure(parent, title, subtitle, content) {
  parent.append(element("figure", "", element("figcaption", "", bold(title), " ", subtitle), content));
  return content;
}

function verdict(headline, ...lines) {
  return element("div", "verdict", element("div", headline.length > 20 ? "headline words" : "headline", headline), ...lines);
}
