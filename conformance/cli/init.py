"""`oilcert init`: a working start for an adapter."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from conformance.adapters.kinds import Project, built_in_kinds, shell_word
from conformance.cli import bilingual, options
from conformance.cli.console import NEAREST_CHARACTER
from conformance.cli.listing import console_line
from conformance.errors import OilcertError, suggest, system_reason
from conformance.exports.starters import STARTERS, render_project, render_settings
from conformance.job.settings import OWN_FILE, PROJECT_FILE, find_settings
from conformance.standards import Operation, default_operations
from conformance.text import Language, Text

_BY_ANY_NAME = {name: starter for starter in STARTERS.values() for name in (starter.name, *starter.aliases)}
_DEFAULT = next(iter(STARTERS))


def _listed(*, with_manifest: bool) -> Text:
    kinds = [kind for kind in built_in_kinds().values() if bool(kind.manifest) == with_manifest]
    names = [starter.name for kind in kinds for starter in kind.starters]
    default = Text("{name} (the default)", "{name} (по умолчанию)").format(name=_DEFAULT)
    return Text.verbatim(", ").join(default if name == _DEFAULT else Text.verbatim(name) for name in names)


_HELP = Text(
    "Write a working start for an adapter, and an oilcert.toml where there are no settings yet.\n\n"
    "\b\nKIND is code that calls your calculator:\n"
    "  {code}\n"
    "or a manifest that describes it:\n"
    "  {manifests}\n\n"
    "With --from, oilcert looks into an assembly, jar, script, library, workbook or log, and writes its whole "
    "manifest. It says before it calls anything. Leave KIND out.\n\n"
    "FOLDER is the current one unless you name another. Without --standard or --op, a start has the operations of "
    "gost-8.602. No file is ever overwritten.\n\n"
    "\b\noilcert init --from Density.dll\n"
    "oilcert init c --op density_to_15 --op density_at",
    "Создать заготовку адаптера, а если настроек ещё нет, то и oilcert.toml.\n\n"
    "\b\nВИД — это код, который вызывает вашу программу:\n"
    "  {code}\n"
    "или манифест, который её описывает:\n"
    "  {manifests}\n\n"
    "С --from oilcert разбирает сборку, архив jar, сценарий, библиотеку, книгу или журнал и составляет манифест "
    "целиком. О пробных вызовах он предупреждает заранее. ВИД при этом не указывают.\n\n"
    "Если ПАПКА не указана, файлы создаются в текущей. Без --standard и --op в заготовку входят операции "
    "gost-8.602. Существующие файлы не перезаписываются.\n\n"
    "\b\noilcert init --from Density.dll\n"
    "oilcert init c --op density_to_15 --op density_at",
).format(code=_listed(with_manifest=False), manifests=_listed(with_manifest=True))
_ONLY_WITH_FROM = Text("{flag} goes with --from FILE.", "{flag} указывается только вместе с --from ФАЙЛ.")
_KIND_WITH_FROM = Text(
    "--from finds the kind by itself. Name a folder or nothing: oilcert init --from FILE [FOLDER]",
    "С --from вид определяется сам. Укажите только папку или ничего: oilcert init --from ФАЙЛ [ПАПКА]",
)
_NO_KIND = Text(
    'There is no kind "{kind}"; a folder comes after the kind. {advice}',
    "Вида «{kind}» нет; папка указывается после вида. {advice}",
)
_WROTE = Text("Wrote {files}.", "Записано: {files}.")
_KEPT = Text(
    "Kept the settings in {path}, so the commands below name the calculator.",
    "Настройки в {path} не изменены, поэтому в командах ниже программа указана явно.",
)
_FILL_IN = Text(
    "Fill in {file}, and delete the operations that you do not have.",
    "Заполните {file} и удалите операции, которых у вас нет.",
)
_CONFIRM = Text(
    'Check what is proposed against the calculator\'s documents, then delete "proposed" from {file}. Until then the '
    "protocol carries a reservation.",
    "Сверьте предложенное с документацией программы и удалите раздел «proposed» из {file}. До тех пор в протоколе "
    "будет оговорка.",
)
_TO_BUILD = Text("To build it:", "Сборка:")
_TO_SMOKE = Text("To see the wiring on one case an operation:", "Проверка подключения, по одной точке на операцию:")
_TO_RUN = Text("For the verdict:", "Заключение:")
_TO_FOLDER = Text("Go to the folder:", "Перейдите в папку:")


@bilingual.command(_HELP)
@bilingual.argument("kind", required=False)
@bilingual.argument("folder", type=click.Path(path_type=Path), required=False)
@bilingual.option(
    "--from",
    "source",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=Text("Write this file's manifest.", "Составить манифест для этого файла."),
)
@options.standards
@options.ops
@bilingual.option(
    "--only",
    multiple=True,
    metavar="NAME",
    help=Text(
        "With --from: only this function, class or cell. Repeats.",
        "С --from: только эта функция, класс или ячейка. Можно повторять.",
    ),
)
@bilingual.option(
    "--header",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=Text("With --from: a library's C header.", "С --from: заголовочный файл библиотеки на C."),
)
@options.assignments(
    "--column",
    "NAME=HEADING",
    Text("With --from: a log's column for this input.", "С --from: столбец журнала с этой входной величиной."),
    numeric=False,
)
@bilingual.option(
    "--worksheet",
    metavar="NAME",
    help=Text("With --from: the worksheet to look at.", "С --from: какой лист разбирать."),
)
@bilingual.option(
    "--python",
    metavar="PATH",
    help=Text(
        "With --from: the interpreter that loads a module or library.",
        "С --from: интерпретатор, который загружает модуль или библиотеку.",
    ),
)
@bilingual.option(
    "--allow-macros",
    is_flag=True,
    help=Text("With --from: consent to running a workbook's macros.", "С --from: разрешить запуск макросов книги."),
)
@options.lang
def command(
    kind: str | None,
    folder: Path | None,
    source: Path | None,
    standards: tuple[str, ...],
    ops: tuple[str, ...],
    lang: Language,
    **for_source: Any,
) -> None:
    if source is None:
        for name in filter(for_source.get, for_source):
            raise OilcertError(_ONLY_WITH_FROM.format(flag=f"--{name.replace('_', '-')}"))
        _from_template(kind or _DEFAULT, folder or Path(), _operations(standards, ops), lang)
        return
    if folder is not None or (kind and kind.lower() in _BY_ANY_NAME and not Path(kind).is_dir()):
        raise OilcertError(_KIND_WITH_FROM)
    _from_file(source, Path(kind or ""), lang, standards=standards, ops=ops, **for_source)


def _from_template(kind: str, folder: Path, operations: list[Operation], lang: Language) -> None:
    if kind.lower() not in _BY_ANY_NAME:
        raise OilcertError(_NO_KIND.format(kind=kind, advice=suggest(kind, STARTERS)))
    made = render_project(_BY_ANY_NAME[kind.lower()], operations, lang)
    _write(made.project, made.files, folder, _FILL_IN, lang)


def _from_file(path: Path, folder: Path, lang: Language, **flags: Any) -> None:
    from conformance.cli.init_from import discovered
    from conformance.discovery import manifest_text

    stem = re.sub(r"[^\w.-]+", "_", path.resolve().stem).strip("_.")[:60]
    file = f"oilcert_{stem}.yaml"
    choices = re.sub(r"[^\w.-]+", "_", "_".join([*flags["standards"], *flags["ops"], *flags["only"]])).strip("_.")
    if choices and os.path.lexists(folder / file):
        # A second look at the same file, for another standard or function.
        file = f"oilcert_{stem}_{choices[:60]}.yaml"
    _refuse_existing([folder / file])
    source, wiring = discovered(path, folder, lang, **flags)
    has_proposals = any(wired.proposals for wired in wiring.operations)
    project = Project(file, is_asked=False)
    _write(project, {file: manifest_text(source, wiring, lang)}, folder, _CONFIRM if has_proposals else None, lang)


def _write(project: Project, files: dict[str, str], folder: Path, advice: Text | None, lang: Language) -> None:
    existing = _existing_settings(folder)
    if not existing:
        files = files | {OWN_FILE: render_settings(project, lang)}
    _create({folder / file: _encoded(project, file, text, lang) for file, text in files.items()})
    lines = [_WROTE.format(files=", ".join(str(folder / file) for file in files))]
    lines += [_KEPT.format(path=folder / existing)] if existing else []
    lines += [advice.format(file=project.file)] if advice else []
    for line in (*lines, Text.verbatim(""), *_next_steps(project, folder, name_it=bool(existing))):
        click.echo(console_line(line, lang))


def _operations(standards: tuple[str, ...], ops: tuple[str, ...]) -> list[Operation]:
    chosen = default_operations(standards, ops)
    if standards:
        return chosen
    # Nobody should claim a standard by default: each operation goes to the first one that has it.
    first = {operation.name: operation.standard for operation in reversed(chosen)}
    return [item for item in chosen if item.standard == (first[item.name] if ops else chosen[0].standard)]


def _existing_settings(folder: Path) -> str | None:
    if os.path.lexists(folder / OWN_FILE):
        return OWN_FILE
    found = find_settings(folder) if os.path.isfile(folder / PROJECT_FILE) else None  # noqa: PTH113
    return PROJECT_FILE if found and found.path.samefile(folder / PROJECT_FILE) else None


def _encoded(project: Project, file: str, text: str, lang: Language) -> bytes:
    is_plain = file == project.file and (lang == "en" or project.encoding != "ascii")
    return text.encode(project.encoding if is_plain else "utf-8", NEAREST_CHARACTER)


def _refuse_existing(paths: Iterable[Path]) -> None:
    for path in filter(os.path.lexists, paths):
        raise OilcertError(
            Text(
                "{path} already exists, so nothing was written. Move it away, or name another folder.",
                "{path} уже существует, поэтому ничего не записано. Переместите его или укажите другую папку.",
            ).format(path=path)
        )


def _create(files: dict[Path, bytes]) -> None:
    """All of the files, or none."""
    _refuse_existing(files)
    created = []
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as stream:
                created.append(path)
                stream.write(content)
        except OSError as error:
            for written in created:
                with suppress(OSError):
                    written.unlink()
            raise OilcertError(
                Text(
                    "Cannot write {path}: {reason}. Name another folder.",
                    "Не удаётся записать {path}: {reason}. Укажите другую папку.",
                ).format(path=path, reason=system_reason(error))
            ) from error


def _next_steps(project: Project, folder: Path, name_it: bool) -> Iterator[Text]:
    """Each command stands alone on its line, since cmd.exe would take a comment for arguments."""
    words = ("--", *project.command) if project.command else (project.file,)
    calculator = "".join(f" {shell_word(word)}" for word in words) if name_it else ""
    steps = (
        (_TO_FOLDER, f"cd {shell_word(str(folder))}" if folder != Path() else ""),
        (_TO_BUILD, project.build),
        (_TO_SMOKE, f"oilcert run --smoke{calculator}" if project.is_asked else ""),
        (_TO_RUN, f"oilcert run{calculator}"),
    )
    for purpose, typed in steps:
        if typed:
            yield from (purpose, Text.verbatim(f"  {typed}"))
