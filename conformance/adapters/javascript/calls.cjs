// Turn the tree of a call into a function. Names and values reach its source only as JSON, so they stay data.
"use strict";
const { inspect } = require("node:util");

class Refusal extends Error {
  constructor(code, values) {
    super(code);
    this.reason = [code, values];
  }
}

function names(owner) {
  const prototype = Object.getPrototypeOf(Object(owner));
  const isClass = prototype && /^class\b/.test(String(prototype.constructor));
  const inherited = isClass ? Object.getOwnPropertyNames(prototype) : [];
  const own = typeof owner === "function" ? Object.getOwnPropertyNames(owner) : Object.keys(owner instanceof Map ? Object.fromEntries(owner) : owner);
  return [...own, ...inherited].filter((name) => !["constructor", "prototype", "length", "name"].includes(name));
}

function missing(owner, name) {
  if (owner === null || owner === undefined) return new Refusal("no_number", { value: String(owner) });
  return new Refusal("no_member", { name: String(name), known: names(owner).slice(0, 40).join(", ") || inspect(owner) });
}

const helpers = {
  member(owner, name) {
    const value = owner?.[name];
    if (value !== undefined || name in Object(owner)) return value;
    if (owner instanceof Map && owner.has(name)) return owner.get(name);
    throw missing(owner, name);
  },
  call(owner, name, values, isNew) {
    const callee = helpers.member(owner, name);
    if (typeof callee !== "function") throw new Refusal("not_callable", { name: String(name) });
    if (isNew) return new callee(...values);
    try {
      return callee.apply(owner, values);
    } catch (error) {
      if (!/^class\b/.test(String(callee))) throw error;
      return new callee(...values);
    }
  },
  set(owner, name, value, isGlobal) {
    if (Object(owner) !== owner || (isGlobal && !(name in owner))) throw missing(owner, name);
    if (!Reflect.set(owner, name, value)) throw new Refusal("read_only", { name: String(name) });
  },
  check(actual, expected, text) {
    if (actual !== expected) throw new Refusal("check", { check: text, value: inspect(actual).slice(0, 80) });
  },
};

// `variables` maps names to cells, and gains those that the statements set.
function compile(statements, inputs, subject, variables) {
  const kept = [];
  const keep = (value) => `kept[${kept.push(value) - 1}]`;
  const json = JSON.stringify;
  const root = (name) => (name === "module" ? subject.names : helpers.member(subject.names, name));
  const place = (step) => {
    if (step.kind === "name") return root(step.name), `${keep(subject.names)}, ${json(step.name)}`;
    if (step.kind === "member" || step.kind === "index") return `${source(step.owner)}, ${step.key ? source(step.key) : json(step.name)}`;
    return `[${source(step)}], 0`;
  };
  const kinds = {
    plain: ({ value }) => json(value),
    name: (step) => (step.name === "undefined" ? "undefined" : step.name === "module" ? keep(subject.names) : `member(${place(step)})`),
    input: ({ name }) => `row[${inputs.indexOf(name)}]`,
    local: ({ name }) => `${keep(variables.get(name))}[0]`,
    member: (step) => `member(${place(step)})`,
    index: (step) => `member(${place(step)})`,
    items: ({ items }) => `[${items.map(source)}]`,
    record: ({ fields }) => `({${fields.map(([name, value]) => `[${json(name)}]: ${source(value)}`)}})`,
    cast: ({ type, value }) => `${type === "string" ? "String" : "Number"}(${source(value)})`,
    call: (step) => `(last = call(${place(step.callee)}, [${step.arguments.map((item) => source(item.value))}], ${step.new}), typeof last?.then === "function" ? await last : last)`,
    check: ({ actual, expected, text }) => `check(${source(actual)}, ${source(expected)}, ${json(text)})`,
    assign({ target, value }) {
      const given = source(value);
      if (target.kind !== "local") return `set(${place(target)}, ${given}, ${target.owner.kind === "name" && target.owner.name === "module"})`;
      variables.set(target.name, [undefined]);
      return `${source(target)} = ${given}`;
    },
  };
  const source = (step) => kinds[step.kind](step);
  const body = `return async (row) => { let last; return (${statements.map(source).join(", ")}); }`;
  return new Function("kept", ...Object.keys(helpers), body)(kept, ...Object.values(helpers));
}

module.exports = { Refusal, compile };
