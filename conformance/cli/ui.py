"""`oilcert ui`."""

import webbrowser
from contextlib import chdir
from pathlib import Path
from threading import Thread

import click
from click.core import ParameterSource

from conformance.cli import bilingual, options
from conformance.cli.language import translated
from conformance.errors import require_extra
from conformance.text import Language, Text

_OPEN = Text("Leave this window open. The page is at: {address}", "Не закрывайте это окно. Адрес страницы: {address}")
_OPEN_IN_EITHER = Text(
    "Leave this window open / Не закрывайте это окно: {address}",
    "Не закрывайте это окно / Leave this window open: {address}",
)
_HELP = Text(
    "Open a local page that leads from a calculator to a signed protocol, with no commands.\n\n"
    "It prints one line with the address, which holds a token made for this start. Without --lang or OILCERT_LANG the "
    "page follows the browser's language. Quit with the page's button or Ctrl-C.",
    "Открыть в браузере страницу, которая ведёт от испытуемой программы до подписанного протокола без команд.\n\n"
    "Выводится одна строка с адресом; в нём токен, созданный для этого запуска. Без --lang и OILCERT_LANG язык "
    "страницы выбирается по настройкам браузера. Для выхода нажмите кнопку на странице или Ctrl-C.",
)


@bilingual.command(_HELP)
@bilingual.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help=Text("On 127.0.0.1.  [default: a free one]", "Порт на 127.0.0.1.  [по умолчанию: любой свободный]"),
)
@bilingual.option("--no-browser", is_flag=True, help=Text("Only print the address.", "Только вывести адрес."))
@bilingual.option(
    "--folder",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help=Text(
        "Where tests, keys and particulars are kept.  [default: oilcert-work in Documents, or else at home]",
        "Где хранить испытания, ключи и реквизиты.  [по умолчанию: oilcert-work в «Документах» или в домашней папке]",
    ),
)
@options.lang
@click.pass_context
def command(ctx: click.Context, /, port: int, no_browser: bool, folder: Path | None, lang: Language) -> None:
    require_extra("ui", Text("The page", "Страница"), "flask", "waitress")
    from conformance.ui.server import serving, wait_for_quit
    from conformance.ui.site import Site
    from conformance.ui.store import WorkFolder, default_folder

    is_chosen = ctx.get_parameter_source("lang") != ParameterSource.DEFAULT
    work = WorkFolder((folder or default_folder()).expanduser().resolve())
    site = Site(work, lang if is_chosen else None, port)
    work.prepare()
    # A calculator may write into the current folder, and a bundle's must stay as it was unpacked.
    with chdir(work.scratch), serving(site):
        click.echo(translated((_OPEN if is_chosen else _OPEN_IN_EITHER).format(address=site.address)))
        if not no_browser:
            Thread(target=webbrowser.open, args=(site.address,), daemon=True).start()
        wait_for_quit(site)
