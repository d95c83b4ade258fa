// The child process in which JavaScript runs, on Node.js 18 or later. It turns the trees of calls into functions, and
// answers batches as conformance/adapters/process/worker.py does.
"use strict";
const fs = require("node:fs");
const path = require("node:path");
const { Readable } = require("node:stream");
const { inspect } = require("node:util");
const { Refusal, compile } = require("./calls.cjs");
const { load, loadedFiles, survey } = require("./loading.cjs");

const MESSAGES_SENT = 1000;
const NUMERAL = /^\s*[-+]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?\s*$/;
const { readSync, writeSync } = fs;
const commands = require("node:readline").createInterface({ input: process.stdin });
const programs = new Map();
const variables = new Map();
let slots, subject;

// The calculator's prints go to stderr and its input is empty, so it cannot touch the channel.
const channel = process.stdout;
Object.defineProperty(process, "stdout", { value: process.stderr });
Object.defineProperty(process, "stdin", { value: Readable.from([]) });
for (const name of ["write", "writeSync", "writeFileSync"]) {
  const original = fs[name];
  fs[name] = (file, ...rest) => original(file === 1 ? 2 : file, ...rest);
}
// Queued output would pile up in memory, since a batch never yields to the event loop.
for (const stream of [channel, process.stderr]) stream._handle?.setBlocking?.(true);

function reply(fields) {
  const bytes = Buffer.from("\n" + JSON.stringify(fields) + "\n");
  for (let sent = 0; sent < bytes.length; ) sent += writeSync(1, bytes, sent);
}

function reason(error) {
  if (error instanceof Refusal) return error.reason;
  const words = (error instanceof Error ? String(error) : inspect(error)).split("\n")[0].slice(0, 500);
  const lacks = /MODULE_NOT_FOUND|ERR_DLOPEN_FAILED/.test(error?.code) || subject?.lacks(error);
  return lacks ? ["lacks", { error: words }] : words;
}

function number(value) {
  // A text from toFixed, or an object of a library of decimal numbers.
  const isDecimal = typeof value === "object" && !Array.isArray(value) && typeof value?.toFixed === "function";
  if ((typeof value === "string" || isDecimal) && NUMERAL.test(String(value))) return Number(String(value).replace(",", "."));
  if (typeof value === "bigint") return Number(value);
  const shown = inspect(value, { depth: 0, breakLength: Infinity }).slice(0, 80);
  if (typeof value === "number" || isDecimal) throw new Refusal("not_finite", { value: shown });
  if (Object(value) !== value) throw new Refusal("no_number", { value: shown });
  throw new Refusal("not_single", { value: shown, known: Object.keys(value).slice(0, 40).join(", ") || "()" });
}

// Node cannot map a file, so each answer is written into it at once: it must outlive a crash of the next case.
async function answer({ standard, op, count, inputs }) {
  const program = programs.get(`${standard}/${op}`);
  const columns = new Float64Array(count * inputs.length);
  readSync(slots, columns, 0, columns.byteLength, 8 * count);
  const cell = new Float64Array(1);
  const row = inputs.map(() => 0);
  let failures = 0;
  for (let index = 0; index < count; index++) {
    for (let place = 0; place < row.length; place++) row[place] = columns[place * count + index];
    try {
      const value = await program(row);
      cell[0] = Number.isFinite(value) ? value : number(value);
    } catch (error) {
      if (++failures <= MESSAGES_SENT) reply({ failed: index, reason: reason(error) });
      cell[0] = Infinity;
    }
    writeSync(slots, cell, 0, 8, 8 * index);
  }
}

const verbs = {
  async load(...files) {
    try {
      subject = await load(files);
    } catch (error) {
      const why = reason(error);
      throw new Refusal(...(Array.isArray(why) ? why : ["not_started", { error: why }]));
    }
  },
  survey: () => survey(subject),
  run: async (statements) => void (await compile(statements, [], subject, variables)([])),
  define: (key, inputs, statements) => void programs.set(key, compile(statements, inputs, subject, new Map(variables))),
};

async function serve(command) {
  if (command.do) return { value: (await verbs[command.do[0]](...command.do.slice(1))) ?? null };
  if (command.folder) {
    slots = fs.openSync(path.join(command.folder, "slots"), "r+");
    return { inventory: { runtime: `Node.js ${process.versions.node}`, homes: [process.execPath] }, loaded: null };
  }
  if (command.op) await answer(command);
  return { done: true, loaded: command.loaded ? { whole: false, files: loadedFiles() } : null };
}

(async () => {
  for await (const line of commands) reply(await serve(JSON.parse(line)).catch((error) => ({ unloadable: reason(error) })));
  process.exit(0);
})();
