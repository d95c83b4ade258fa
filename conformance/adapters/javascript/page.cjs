// As much of a browser's page as lets a script load, and read and write its form. A call stands in for the user.
"use strict";
const { Refusal } = require("./calls.cjs");

const nothing = () => {};
const listening = { addEventListener: nothing, removeEventListener: nothing };

class Element {
  #id;
  #page;
  #entered = {};
  #text = "";

  constructor(id, page) {
    [this.#id, this.#page] = [id, page];
    const classList = { add: nothing, remove: nothing, toggle: nothing, contains: () => false };
    Object.assign(this, listening, { style: {}, dataset: {}, classList, appendChild: nothing, append: nothing, setAttribute: nothing, focus: nothing });
  }

  // What the real page would hold is unknown, and a guess could fail a right calculator.
  #read(field, blank) {
    if (field in this.#entered || this.#page.isLoading) return this.#entered[field] ?? blank;
    throw new Refusal("unset_element", { name: this.#id, example: `document.getElementById(${JSON.stringify(this.#id)}).${field} = …` });
  }

  get value() { return this.#read("value", ""); }
  set value(value) { this.#entered.value = String(value); }
  get valueAsNumber() { return parseFloat(this.value); }
  get checked() { return this.#read("checked", false); }
  set checked(value) { this.#entered.checked = Boolean(value); }
  get textContent() { return this.#text; }
  set textContent(value) { this.#text = String(value); }
  get innerText() { return this.#text; }
  set innerText(value) { this.#text = String(value); }
  get innerHTML() { return this.#text; }
  set innerHTML(value) { this.#text = String(value); }
}

function openPage() {
  const page = { isLoading: true };
  const elements = new Map();
  const element = (id) => elements.get(id) ?? elements.set(id, new Element(id, page)).get(id);
  const document = {
    ...listening,
    body: element("body"),
    getElementById: element,
    querySelector: (selector) => element(selector.replace(/^#/, "")),
    querySelectorAll: () => [],
    createElement: (tag) => new Element(tag, page),
  };
  const alert = (message) => {
    if (!page.isLoading) throw new Error(`alert: ${message}`);
  };
  for (const [name, value] of Object.entries({ ...listening, window: globalThis, self: globalThis, document, alert })) globalThis[name] ??= value;
  return page;
}

module.exports = { openPage };
