// Preloaded into Node.js: notes the file of each script as it is loaded, for the identity of the software.
try {
  const { appendFileSync } = require("fs");
  const { fileURLToPath } = require("url");
  const Module = require("module");
  const list = `${process.env.OILCERT_LOADED}/${process.pid}.node`;
  const note = (file) => {
    try {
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
} catch {}
