"""The shell steps of the GitHub Action and the GitLab example, run here as those services document."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import yaml

from tests.gate.releases import LOW, release, write
from tests.support import EXAMPLES, ROOT, SAMPLES, tool

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the steps are run here with a POSIX shell")

ACTION = yaml.safe_load((ROOT / "action.yml").read_text(encoding="utf-8"))
GITLAB = yaml.safe_load((EXAMPLES / "ci" / "gitlab-ci.yml").read_text(encoding="utf-8"))["oilcert"]
STEPS = {step["id"]: step for step in ACTION["runs"]["steps"]}
SCRIPTS = Path(sysconfig.get_path("scripts"))
# pip builds and installs oilcert alone, and takes every other package from this environment.
OFFLINE = {
    "PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}",
    "PYTHONPATH": sysconfig.get_path("purelib"),
    "PIP_NO_INDEX": "1",
    "PIP_NO_DEPS": "1",
    "PIP_NO_COMPILE": "0",
    "PIP_IGNORE_INSTALLED": "1",
    "PIP_NO_BUILD_ISOLATION": "0",
}
C_CALCULATOR = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
    char line[999];
    while (fgets(line, sizeof line, stdin)) {
        char *t_f = strstr(line, "\"t_f\":");
        printf("{\"id\":%ld,\"supports\":{\"gost-8.599\":[\"celsius\"]},\"value\":%.17g}\n",
               atol(strstr(line, "\"id\":") + 5), t_f ? (atof(t_f + 6) - 32) / 1.8 : 0);
        fflush(stdout);
    }
}
"""


def bash(script, environment, folder="."):
    command = [tool("bash"), "--noprofile", "--norc", "-eo", "pipefail", write("step.sh", script).resolve()]
    return subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, encoding="utf-8", check=False
    )


def step(name, inputs, program=SCRIPTS / "oilcert", environment=None):
    known = {f"inputs.{key}": inputs.get(key, entry["default"]) for key, entry in ACTION["inputs"].items()}
    known["steps.install.outputs.program"] = str(program)

    def filled(text):
        return re.sub(r"\$\{\{ (\S+) }}", lambda expression: known[expression[1]], text)

    files = {key: str(Path(key).resolve()) for key in ("GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY", "RUNNER_TEMP")}
    own = {key: filled(value) for key, value in STEPS[name]["env"].items()}
    everything = files | own | {"GITHUB_ACTION_PATH": str(ROOT)} | (environment or {})
    return bash(STEPS[name]["run"], everything, filled(STEPS[name].get("working-directory", ".")))


def read(name):
    return Path(name).read_text(encoding="utf-8")


def test_no_input_is_pasted_into_a_script():
    assert not [name for name, entry in STEPS.items() if "${{" in entry["run"]]


def test_the_example_workflow_uses_inputs_that_exist():
    steps = yaml.safe_load(read(EXAMPLES / "ci" / "github-workflow.yml"))["jobs"]["gate"]["steps"]
    [ours] = [entry for entry in steps if entry.get("uses", "").startswith("OWNER/")]
    assert ours["with"].keys() <= ACTION["inputs"].keys()


def test_the_action_installs_itself_and_checks_a_command():
    venv.create("job env", symlinks=True)
    [packages] = Path("job env").glob("lib/*/site-packages")
    write(str(packages / "only_in_the_job.py"), "")
    ran = step("install", {"extras": "sheets"}, environment=OFFLINE | {"VIRTUAL_ENV": str(Path("job env").resolve())})
    assert ran.returncode == 0, ran.stderr
    program = read("GITHUB_OUTPUT").strip().removeprefix("program=")
    assert Path(program).is_relative_to(Path("RUNNER_TEMP").resolve())
    subprocess.run([Path(program).with_name("python"), "-c", "import only_in_the_job"], check=True)
    subprocess.run([tool("cc", "gcc"), "-o", "calculator", write("calculator.c", C_CALCULATOR)], check=True)
    ran = step("check", {"command": "./calculator *", "arguments": "--level\nquick"}, program, OFFLINE)
    assert ran.returncode == 0, ran.stderr
    assert "CONFORMS" in read("GITHUB_STEP_SUMMARY")
    assert Path("oilcert-report/junit.xml").exists()


@pytest.mark.parametrize(
    ("error", "status", "words"), [(f"0.05 * ({LOW})", 0, "GATE PASSED"), ("1", 1, "GATE STOPPED")]
)
def test_the_action_gates_on_a_baseline(error, status, words):
    release(error, name="sub folder/my $(calc).py")
    inputs = {"target": "my $(calc).py", "baseline": str(SAMPLES / "baseline-1.json"), "arguments": "--level quick"}
    assert step("check", inputs | {"working-directory": "sub folder"}).returncode == status
    assert words in read("GITHUB_STEP_SUMMARY")
    assert read("GITHUB_OUTPUT") == f"exit-status={status}\n"


def test_a_wrong_call_runs_no_shell_and_shows_no_earlier_report():
    write("oilcert-report/report.md", "CONFORMS")
    assert step("check", {"target": "a.py", "arguments": "; touch made $(touch made)"}).returncode == 2
    assert not Path("made").exists()
    assert "gave no verdict" in read("GITHUB_STEP_SUMMARY")


def test_the_gitlab_job_leaves_what_it_declares():
    tool("cc")
    script = "\n".join([*GITLAB["before_script"], *GITLAB["script"]])
    write("oilcert_adapter.c", C_CALCULATOR)
    write("oilcert.toml", 'command = "./oilcert_adapter"\nlevel = "quick"')
    ran = bash(script, OFFLINE | {"OILCERT_SOURCE": str(ROOT)})
    assert ran.returncode == 0, ran.stderr
    assert "<testcase" in read(GITLAB["artifacts"]["reports"]["junit"])
    assert "CONFORMS" in read(GITLAB["artifacts"]["paths"][0] + "report.md")
