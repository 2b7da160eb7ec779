/** Returns an element with these attributes. One that is false is left out. */
function built(tag, attributes, ...children) {
  const result = element(tag, "", ...children.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) if (value !== false) result.setAttribute(name, value);
  return result;
}

/** Makes `shown` like `wanted`. What has the same id stays in place, and so keeps the focus, a drag or a choice. */
function patch(shown, wanted) {
  if (shown.nodeType === Node.TEXT_NODE) {
    shown.data = wanted.data;
    return;
  }
  for (const name of shown.getAttributeNames()) if (!wanted.hasAttribute(name)) shown.removeAttribute(name);
  for (const { name, value } of wanted.attributes) if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  const identity = node => `${node.nodeName} ${node.nodeName === "OPTION" ? node.value : node.id}`;
  const children = [...wanted.childNodes];
  children.forEach((child, i) => {
    const later = [...shown.childNodes].slice(i);
    const match = later.findIndex(node => identity(node) === identity(child));
    // Nothing that holds the focus is removed to make way, unless it is not wanted at all.
    const isInTheWay = node =>
      node.contains(document.activeElement) && children.some(other => identity(other) === identity(node));
    if (match < 0) {
      shown.insertBefore(child, later[0] ?? null);
    } else if (later.slice(0, match).some(isInTheWay)) {
      patch(shown.insertBefore(later[match], later[0]), child);
    } else {
      later.slice(0, match).forEach(node => node.remove());
      patch(later[match], child);
    }
  });
  while (shown.childNodes.length > children.length) shown.lastChild.remove();
}
