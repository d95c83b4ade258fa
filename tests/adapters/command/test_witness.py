"""The identity holds the code that a command really ran, and none of its runtime's."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from conformance import Target
from conformance.adapters.command.adapter import CommandAdapter
from conformance.data.identity import Identification
from tests.adapters.manifest_support import ask
from tests.support import tool

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="the programs are built for Linux")]

DESCRIPTION = r'"{\"id\":0,\"supports\":{\"gost-8.610\":[\"density_at\"]}}"'
ANSWER = r'"{\"id\":1,\"value\":850}"'


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
        Path(name).chmod(0o700)


def build(*command):
    subprocess.run([tool(command[0]), *command[1:]], check=True)


def identity(*command):
    """The names that were measured, and those that were not, after one case."""
    adapter = CommandAdapter(Target(name=command[0], command=command))
    close, adapter.close = adapter.close, lambda: None
    try:
        block, _ = ask(adapter, {"rho15": [850], "t": [15], "p": [0]}, timeout=20)
        assert block.values.tolist() == [850]
        identification = Identification(adapter.files, [])
        identification.add(adapter.loaded_files())
    finally:
        close()
    files = identification.finish()
    return {file.name for file in files if file.before}, {file.name for file in files if file.unmeasured}


def test_a_program_found_on_the_path_with_its_library(monkeypatch):
    main = f"""#include <stdio.h>
    const char *answer(void);
    int main() {{ char line[999]; for (int n = 0; fgets(line, 999, stdin); fflush(stdout))
        puts(n++ ? answer() : {DESCRIPTION}); }}"""
    write({"main.c": main, "bin/oil.c": f"const char *answer(void) {{ return {ANSWER}; }}"})
    build("gcc", "-shared", "-fPIC", "-o", "bin/liboil.so", "bin/oil.c")
    build("gcc", "-o", "bin/prog", "main.c", "-Lbin", "-loil", "-Wl,-rpath,$ORIGIN")
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}{os.pathsep}{os.environ['PATH']}")
    assert identity("prog") == ({"bin/prog", "bin/liboil.so"}, set())


def test_an_assembly_that_is_loaded_at_the_first_case():
    main = f"""using System; class P {{ static string Answer() {{ return Oil.Answer(); }}
    static void Main() {{ for (int n = 0; Console.ReadLine() != null;)
        Console.WriteLine(n++ > 0 ? Answer() : {DESCRIPTION}); }} }}"""
    write({"P.cs": main, "Oil.cs": f"public class Oil {{ public static string Answer() {{ return {ANSWER}; }} }}"})
    build("mcs", "-t:library", "Oil.cs")
    build("mcs", "-r:Oil.dll", "P.cs")
    shutil.copyfile("Oil.dll", "Unused.dll")
    assert identity(tool("mono"), "P.exe") == ({"P.exe", "Oil.dll"}, set())


def test_classes_and_jars_also_through_a_launcher():
    main = f"""public class P {{ public static void main(String[] a) {{
    java.util.Scanner in = new java.util.Scanner(System.in);
    for (int n = 0; in.hasNextLine(); in.nextLine()) System.out.println(n++ > 0 ? Oil.answer() : {DESCRIPTION});
    }} }} class Oil {{ static String answer() {{ return {ANSWER}; }} }} class Unused {{}}"""
    write({"P.java": main, "start": "#!/bin/sh\njava -cp 'мои классы:lib/*' P\n"})
    build("javac", "-J-XX:TieredStopAtLevel=1", "-d", "мои классы", "P.java")
    Path("lib").mkdir()
    Path(shutil.make_archive("oil", "zip", "мои классы", "Oil.class")).rename("lib/oil.jar")
    Path("мои классы/Oil.class").unlink()
    ran = {"мои классы/P.class", "lib/oil.jar"}
    assert identity(tool("java"), "-cp", "мои классы:lib/*", "P") == (ran, set())
    assert identity("./start") == (ran | {"start", "мои классы/Unused.class"}, set())


def test_javascript_modules_of_every_kind():
    main = f"""import {{ createInterface }} from "node:readline"; let n = 0;
    for await (const line of createInterface({{ input: process.stdin }}))
        console.log(n++ ? (await import("./нефть 1.mjs")).default : {DESCRIPTION});"""
    modules = {
        "main.mjs": main,
        "нефть 1.mjs": 'import answer from "oil"; debugger; export default answer;',
        "node_modules/oil/index.js": 'module.exports = require("./answer.json");',
        "node_modules/oil/answer.json": ANSWER,
    }
    write(modules | {"unused.js": ""})
    assert identity(tool("node"), "main.mjs") == ({name.removeprefix("node_modules/") for name in modules}, set())


def test_a_python_program_keeps_its_own_sitecustomize(monkeypatch):
    main = f"""import json, ssl, sys
for n, line in enumerate(sys.stdin): print(__import__("oil").ANSWER if n else {DESCRIPTION}, flush=True)"""
    write({"main.py": main, "oil.py": "ANSWER = answer", "own/sitecustomize.py": f"__builtins__['answer'] = {ANSWER}"})
    monkeypatch.setenv("PYTHONPATH", "own")
    assert identity(sys.executable, "main.py") == ({"main.py", "oil.py"}, set())
    write({"oil.py": f"ANSWER = {ANSWER}"})
    assert identity(sys.executable, "-E", "main.py") == ({"main.py"}, {Path(sys.executable).resolve().name})


def test_a_runtime_that_tells_nothing_is_said_to_be_unmeasured():
    write({"main.pl": f"$| = 1; print $n++ ? {ANSWER} : {DESCRIPTION}, qq(\\n) while <STDIN>;"})
    assert identity(tool("perl"), "main.pl") == ({"main.pl"}, {"perl"})


def test_a_script_that_is_read_and_a_program_that_is_started_for_a_case():
    main = f"""let n = 0; require("readline").createInterface({{ input: process.stdin }}).on("line", () => {{
        require("child_process").execFileSync("./tool");
        console.log(n++ ? eval(require("fs").readFileSync("oil.js", "utf8")) : {DESCRIPTION}); }});"""
    write({"main.js": main, "oil.js": ANSWER, "tool": "#!/bin/sh\n"})
    assert identity(tool("node"), "main.js") == ({"main.js", "oil.js", "tool"}, {"tool"})
