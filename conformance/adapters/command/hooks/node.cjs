// Preloaded into Node.js: notes the code that it loads and the programs that it starts, for its identity.
try {
  const { appendFileSync } = require("fs");
  const { fileURLToPath } = require("url");
  const Module = require("module");
  const list = `${process.env.OILCERT_LOADED}/${process.pid}.node`;
  const noted = new Set();
  const note = (file) => {
    try {
      if (noted.has(file)) return;
      noted.add(file);
      appendFileSync(list, (file.startsWith("file:") ? fileURLToPath(file) : file) + "\n");
    } catch {}
  };
  // Only the inspector sees ES modules in every version of Node.js.
  const session = new (require("inspector").Session)();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => params.url && !params.url.startsWith("node:") && note(params.url));
  session.post("Debugger.enable");
  session.post("Debugger.setSkipAllPauses", { skip: true });
  const readJson = Module._extensions[".json"];
  Module._extensions[".json"] = (module, file) => (note(file), readJson(module, file));

  const { basename, resolve } = require("path");
  const before = (holder, names, look) => {
    for (const name of names) {
      holder[name] = new Proxy(holder[name], {
        apply(original, self, given) {
          try {
            look(...given);
          } catch {}
          return Reflect.apply(original, self, given);
        },
      });
    }
  };
  // Code that is read may go to eval() or to WebAssembly without its name.
  const read = (file) => {
    const path = String(file).startsWith("file:") ? fileURLToPath(file) : resolve(String(file));
    if (/\.([cm]?js|wasm)$/i.test(path) && !noted.has(path) && require("fs").existsSync(path)) note(path);
  };
  before(require("fs"), ["readFileSync", "readFile"], read);
  before(require("fs").promises, ["readFile"], read);
  const shell = process.platform === "win32" ? "cmd" : "sh";
  const start = (file, ...rest) => {
    const options = rest.find((item) => item && !Array.isArray(item)) || {};
    note(">" + (options.shell === true ? shell : basename(file) === file ? file : resolve(options.cwd || "", file)));
  };
  const children = require("child_process");
  before(children, ["spawnSync", "execFileSync"], start);
  before(children, ["execSync"], () => start(shell));
  before(children.ChildProcess.prototype, ["spawn"], ({ file, cwd }) => start(file, { cwd }));
  Module.syncBuiltinESMExports();
} catch {}
