name: oilcert
description: Check a crude-oil density calculator against GOST 8.602, GOST R 8.610, GOST R 8.599 and ISO 9770.

inputs:
  target:
    description: A Python file or module, a manifest or a sheet. Leave this and `command` out to use oilcert.toml.
    default: ""
  command:
    description: A program that speaks JSON Lines, with its arguments. It is split at spaces; no shell reads it.
    default: ""
  baseline:
    description: A baseline file or results.json. The step then fails only on what is new or worse.
    default: ""
  arguments:
    description: Further flags of `oilcert run`, such as `--level quick`. They are split at spaces; no shell reads them.
    default: ""
  out:
    description: The folder for the results and reports, from the working directory.
    default: oilcert-report
  working-directory:
    description: Where to run.
    default: .
  extras:
    description: Optional parts of oilcert to install, such as `http,workbook` or `all`.
    default: ""
  python:
    description: The job's interpreter, such as `.venv/bin/python`. By default that of VIRTUAL_ENV, or else `python`.
    default: ""

outputs:
  exit-status:
    description: 0 conforms or nothing is new, 1 fails, 2 wrong call or unreadable calculator, 3 inconclusive.
    value: ${{ steps.check.outputs.exit-status }}

runs:
  using: composite
  steps:
    # Into an environment of its own, which sees the job's packages and changes none of them.
    - id: install
      name: Install oilcert
      shell: bash
      env:
        OILCERT_EXTRAS: ${{ inputs.extras }}
        OILCERT_PYTHON: ${{ inputs.python }}
      run: |
        interpreter() { if [ -d "$1/Scripts" ]; then echo "$1/Scripts/python.exe"; else echo "$1/bin/python"; fi; }
        job=python
        if [ -n "${VIRTUAL_ENV:-}" ]; then job="$(interpreter "$VIRTUAL_ENV")"; fi
        job="${OILCERT_PYTHON:-$job}"
        environment="$RUNNER_TEMP/oilcert"
        "$job" -m venv --system-site-packages "$environment"
        python="$(interpreter "$environment")"
        # That flag shows the base interpreter's packages, and not those of a virtual environment.
        "$job" -I -c "import site; print('import site; any(map(site.addsitedir,', ascii(site.getsitepackages()), '))')" |
          "$python" -I -c "import sys, sysconfig; open(sysconfig.get_path('purelib') + '/job.pth', 'wb').write(sys.stdin.buffer.read())"
        cd "$GITHUB_ACTION_PATH"
        "$python" -m pip install --quiet --disable-pip-version-check ".${OILCERT_EXTRAS:+[$OILCERT_EXTRAS]}"
        echo "program=$(dirname "$python")/oilcert" >> "$GITHUB_OUTPUT"

    - id: check
      name: Check the calculator
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        OILCERT: ${{ steps.install.outputs.program }}
        OILCERT_TARGET: ${{ inputs.target }}
        OILCERT_COMMAND: ${{ inputs.command }}
        OILCERT_BASELINE: ${{ inputs.baseline }}
        OILCERT_ARGUMENTS: ${{ inputs.arguments }}
        OILCERT_OUT: ${{ inputs.out }}
        PYTHONIOENCODING: utf-8
      run: |
        set -o noglob
        words=(--out "$OILCERT_OUT" --format junit,md,html $OILCERT_ARGUMENTS)
        if [ -n "$OILCERT_BASELINE" ]; then words+=(--baseline "$OILCERT_BASELINE"); fi
        if [ -n "$OILCERT_TARGET" ]; then words+=("$OILCERT_TARGET"); fi
        if [ -n "$OILCERT_COMMAND" ]; then words+=(-- $OILCERT_COMMAND); fi
        status=0
        "$OILCERT" run "${words[@]}" || status=$?
        # After a wrong call, a report in the folder would be an earlier run's.
        if [ "$status" -ne 2 ] && [ -f "$OILCERT_OUT/report.md" ]; then
          cat "$OILCERT_OUT/report.md" >> "$GITHUB_STEP_SUMMARY"
        else
          echo "**oilcert gave no verdict** (exit status $status). The step's log says why." >> "$GITHUB_STEP_SUMMARY"
        fi
        echo "exit-status=$status" >> "$GITHUB_OUTPUT"
        exit "$status"
