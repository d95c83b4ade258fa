// Load a CommonJS module, an ES module or a browser script, and say what it holds and what it has loaded.
"use strict";
const fs = require("node:fs");
const { builtinModules, createRequire } = require("node:module");
const path = require("node:path");
const { fileURLToPath, pathToFileURL } = require("node:url");
const vm = require("node:vm");
const { openPage } = require("./page.cjs");

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;
const DECLARED = /\b(?:function\s*\*?|class|const|let|var)\s+([\p{ID_Start}_$][\p{ID_Continue}$]*)/gu;
const COMMON_JS = ["exports", "require", "module", "__filename", "__dirname"];
const BUILT_IN = new Set([...Object.getOwnPropertyNames(globalThis), ...COMMON_JS, "window", "self", "alert", "document", "addEventListener", "removeEventListener"]);
const MAX_SURVEYED = 2000;
const opened = new Set();
// What the script took from packages for its own use, and does not export.
const borrowed = new Set();
// The names that a module's top level declares and does not export.
let internal = [];

// Old pages are often saved in a Russian code page, or as UTF-16.
function read(file) {
  const bytes = fs.readFileSync(file);
  try {
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1251").decode(bytes);
  }
}

function formOf(file, source) {
  if (/\.(mjs|[mc]?ts)$/i.test(file)) return "module";
  try {
    vm.compileFunction(source);
  } catch (error) {
    if (/^\s*(import|export)\b|\bawait\b|[;}]export\s*\{/m.test(source) && !/\.cjs$/i.test(file)) return "module";
    error.message += ` (${path.basename(error.stack.split("\n")[0].replace(/^(?=:)/, file))})`;
    throw error;
  }
  return /\bmodule\.exports\b|\bexports[.[]|\brequire\s*\(|\btypeof (exports|module)\b/.test(source) ? "commonjs" : "script";
}

// The exports, and behind them the variables of the top level, which `evaluate` reaches.
function namesOf(exported, evaluate, sources) {
  const isVariable = (name) => {
    try {
      return Boolean(evaluate && IDENTIFIER.test(name) && (name === "document" || !BUILT_IN.has(name)) && evaluate(`() => ${name}`)() !== isVariable);
    } catch {
      return false;
    }
  };
  const declared = sources.flatMap((source) => [...source.matchAll(DECLARED)].map((match) => match[1]));
  const names = {};
  for (const name of new Set([...Object.keys(exported), ...declared, ...Object.keys(globalThis), "document"])) {
    const isExported = name in exported;
    const isOwn = isVariable(name) && (!isExported || evaluate(name) === exported[name]);
    if (!isExported && !isOwn) continue;
    const assign = isOwn && evaluate(`(oilcert$value) => { ${name} = oilcert$value; }`);
    const set = (value) => { if (isExported) exported[name] = value; if (assign) assign(value); };
    const isFixed = !isOwn && exported[Symbol.toStringTag] === "Module";
    Object.defineProperty(names, name, { enumerable: name !== "document", get: isOwn ? evaluate(`() => ${name}`) : () => exported[name], set: isFixed ? undefined : set });
  }
  return names;
}

// What is exported whole, such as a class or an object of functions, is "default", and lends its members too.
function exportsOf(whole, isModule) {
  const main = isModule ? whole.default : whole;
  const isPlain = Object(main) === main && Object.getPrototypeOf(main) === Object.prototype;
  if (!isModule) return isPlain ? main : { ...main, default: main };
  return isPlain ? { ...main, ...whole, [Symbol.toStringTag]: "Module" } : whole;
}

function withMembers(value) {
  if (Object(value) !== value) return [];
  return [value, ...Object.values(Object.getOwnPropertyDescriptors(value)).map((field) => field.value).filter((member) => Object(member) === member)];
}

// Node's own modules have thousands of functions, and none of them is the calculator's.
function ofNode() {
  return builtinModules.filter((id) => process.moduleLoadList.includes(`NativeModule ${id}`)).flatMap((id) => withMembers(require(id)));
}

async function loadOne(file, source, sources) {
  const form = formOf(file, source);
  opened.add(file);
  internal = [];
  if (form === "module") {
    // Before 20.19, Node takes a .js file for a module only in a package that says so.
    const whole = await import(pathToFileURL(file)).catch((error) => {
      if (!(error instanceof SyntaxError && /\.js$/i.test(file))) throw error;
      return import("data:text/javascript," + encodeURIComponent(source)).catch(() => Promise.reject(error));
    });
    return namesOf(exportsOf(whole, true), null, []);
  }
  if (form === "script") {
    vm.runInThisContext(source, { filename: file });
    return namesOf({}, (code) => vm.runInThisContext(code), sources);
  }
  const own = { exports: {}, filename: file, id: file, loaded: false, children: [] };
  const options = { filename: file, importModuleDynamically: vm.constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER };
  const run = vm.compileFunction(`${source}\n;return (oilcert$code) => eval(oilcert$code);`, COMMON_JS, options);
  require.cache[file] = own;
  const taken = [];
  const watched = new Proxy(createRequire(file), {
    apply(original, _, [id]) {
      const value = original(id);
      if (!id.startsWith(".") && !path.isAbsolute(id)) taken.push(value);
      return value;
    },
  });
  const evaluate = run.call(own.exports, own.exports, watched, own, file, path.dirname(file));
  own.loaded = true;
  const exported = withMembers(own.exports);
  for (const value of taken.flatMap(withMembers)) if (!exported.includes(value)) borrowed.add(value);
  const offered = exportsOf(own.exports, false);
  const names = namesOf(offered, evaluate, sources);
  internal = Object.keys(names).filter((name) => !(name in offered) && !exported.includes(names[name]));
  return names;
}

// The dependencies first, as a page would list them. `lacks` tells an error that another script would have prevented.
async function load([file, ...dependencies]) {
  const files = [...dependencies, file];
  const sources = files.map(read);
  const isForPage = (source, place) => formOf(files[place], source) === "script" || /\bdocument\.\w|^window\.\w/m.test(source);
  const page = sources.some(isForPage) ? openPage() : null;
  let names;
  for (const [place, each] of files.entries()) {
    names = await loadOne(each, sources[place], sources);
    // A library that serves both Node and pages is a global on a page.
    if (each !== file) for (const name of Object.keys(names)) if (!(name in globalThis)) globalThis[name === "default" ? names[name].name : name] = names[name];
  }
  if (page) page.isLoading = false;
  return { names, lacks: (error) => Boolean(page) && error instanceof ReferenceError && / is not defined$/.test(error.message) };
}

function loadedFiles() {
  const files = new Set([...opened, ...Object.keys(require.cache)]);
  // Only the debugger knows of ES modules. It is reached from within, and opens no port.
  const session = new (require("node:inspector").Session)();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => params.url.startsWith("file:") && files.add(fileURLToPath(params.url)));
  session.post("Debugger.enable");
  session.disconnect();
  return [...files];
}

// Each function with its source, and each plain value, by path. No function or getter is run, but those of the top level.
function survey({ names }) {
  const found = [];
  const node = new Set([...ofNode(), process]);
  const seen = new Set([globalThis, ...node, ...borrowed]);
  const isNodes = (prototype) => node.has(Object.getOwnPropertyDescriptor(prototype ?? {}, "constructor")?.value);
  const visit = (value, trail, depth) => {
    if (found.length >= MAX_SURVEYED) return;
    if (["string", "number", "boolean"].includes(typeof value)) return void found.push({ path: trail, value: String(value).slice(0, 100), type: typeof value });
    if (Object(value) !== value || Array.isArray(value) || seen.has(value)) return;
    if (typeof value === "object" && isNodes(Object.getPrototypeOf(value))) return;
    seen.add(value);
    if (typeof value === "function") {
      const methods = Object.create(null);
      for (let owner = value.prototype; owner && owner !== Object.prototype && !isNodes(owner); owner = Object.getPrototypeOf(owner))
        for (const [name, { value: method, get }] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
          if (typeof (get ?? method) === "function") (methods[name] ??= []).push({ source: String(get ?? method).slice(0, 20000), getter: Boolean(get) });
      found.push({ path: trail, source: String(value).slice(0, 20000), methods });
    }
    if (depth >= 3) return;
    const isInstance = typeof value === "object" && /^class\b/.test(String(value.constructor));
    const fields = { ...(isInstance && Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value))), ...Object.getOwnPropertyDescriptors(value) };
    for (const [name, field] of Object.entries(fields))
      if (IDENTIFIER.test(name) && !["prototype", "length", "name", "constructor", "caller", "arguments"].includes(name)) visit(field.value, [...trail, name], depth + 1);
  };
  for (const name of Object.keys(names).sort((a, b) => (a === "default") - (b === "default"))) if (IDENTIFIER.test(name)) visit(names[name], [name], 1);
  const fixed = Object.keys(names).filter((name) => !Object.getOwnPropertyDescriptor(names, name).set);
  let room = 400000;
  return { found: found.filter((item) => (room -= JSON.stringify(item).length) > 0), fixed, internal, whole: room > 0 && found.length < MAX_SURVEYED };
}

module.exports = { load, loadedFiles, survey };
