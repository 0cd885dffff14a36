/** An element, as in h("p.help", {title}, "text"). Text is only ever added as text. */
export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.filter(Boolean).join(" ");
  for (const name in properties) {
    if (name.includes("-") || name === "role" || name === "capture") element.setAttribute(name, properties[name]);
    else element[name] = properties[name];
  }
  if (children.length) element.append(...shown(children));
  return element;
}

const shown = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export function fill(element, ...children) {
  const refocus = keyboardPlaceIn(element);
  element.replaceChildren(...shown(children));
  refocus?.();
}

/**
 * As `fill`, but what is there already stays, and need not be laid out again. It carries over
 * attributes, text and `onclick` alone, so it is for buttons and words that nothing else refers to.
 */
export function amend(element, ...children) {
  const refocus = keyboardPlaceIn(element);
  match(element, h("div", {}, children));
  refocus?.();
}

function match(element, model) {
  let old = element.firstChild;
  for (let wanted = model.firstChild, next; wanted; wanted = next) {
    next = wanted.nextSibling;
    if (old?.nodeName !== wanted.nodeName || old.className !== wanted.className) {
      element.insertBefore(wanted, old);
      continue;
    }
    if (old.nodeType !== Node.TEXT_NODE) {
      if (old.hasAttributes() || wanted.hasAttributes()) matchAttributes(old, wanted);
      if (old.onclick !== wanted.onclick) old.onclick = wanted.onclick;
      match(old, wanted);
    } else if (old.data !== wanted.data) old.data = wanted.data;
    old = old.nextSibling;
  }
  while (old?.nextSibling) old.nextSibling.remove();
  old?.remove();
}

function matchAttributes(element, model) {
  for (const name of element.getAttributeNames()) if (!model.hasAttribute(name)) element.removeAttribute(name);
  for (const name of model.getAttributeNames()) {
    if (element.getAttribute(name) !== model.getAttribute(name)) element.setAttribute(name, model.getAttribute(name));
  }
}

// Drawing anew would send a keyboard back to the top: it moves to the button's successor instead.
function keyboardPlaceIn(element) {
  const focused = document.activeElement;
  if (!element.contains(focused) || !focused.matches("button:focus-visible")) return null;
  const alike = () => [...element.querySelectorAll("button")].filter((each) => each.textContent === focused.textContent);
  const place = alike().indexOf(focused);
  return () => focused.isConnected || alike()[place]?.focus({ preventScroll: true });
}

export const button = (selector, onclick, ...children) =>
  h(`button${selector}`, { type: "button", onclick }, ...children);

export const choice = (selector, chosen, onclick, ...children) =>
  h(`button${selector}`, { type: "button", onclick, "aria-pressed": String(chosen) }, ...children);

export const labelled = (text, input) => h("label.field", {}, h("span", {}, text), input);

export const address = (...parts) => `#/${parts.map(encodeURIComponent).join("/")}`;

export const go = (...parts) => visit(address(...parts));

// Quicker than setting `location.hash`, which has the browser look for an anchor first.
export function visit(hash) {
  if (hash !== location.hash) history.pushState(null, "", hash);
  dispatchEvent(new Event("hashchange"));
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}

/** A version 4 UUID. `crypto.randomUUID` is missing on plain HTTP. */
export function newId() {
  const digit = (x) => (x ^ (crypto.getRandomValues(new Uint8Array(1))[0] & (15 >> (x / 4)))).toString(16);
  return "10000000-1000-4000-8000-100000000000".replace(/[018]/g, digit);
}
