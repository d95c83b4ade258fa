"""The words for the codes with which the hosts refuse, and which of those are no fault of the calculation."""

from conformance.adapters.base import NUMBER_WORDINGS
from conformance.data.answers import Wording
from conformance.text import Text

_OF_THE_INSTALLATION = (
    Wording(
        "lacks",
        Text(
            "the code needs something that cannot be loaded ({error}). Put it beside the file, or list it under "
            '"dependencies"',
            "не удаётся загрузить то, что нужно программе ({error}). Поместите это рядом с файлом или укажите в "
            "«dependencies»",
        ),
    ),
    Wording(
        "not_started",
        Text("the code failed while it was being loaded ({error})", "при загрузке кода возникла ошибка ({error})"),
    ),
    Wording(
        "too_new",
        Text(
            'the code needs a newer Java ({error}). Get one from https://adoptium.net, and name it under "runtime"',
            "программе нужна более новая Java ({error}). Загрузите её с https://adoptium.net и укажите в «runtime»",
        ),
    ),
    Wording(
        "unset_element",
        Text(
            'the script reads "{name}" from its page. Set it first: {example}',
            "сценарий читает «{name}» со своей страницы. Сначала задайте это значение: {example}",
        ),
    ),
)
_OF_THE_CALL = (
    Wording(
        "no_member", Text('there is no "{name}" here; there is: {known}', "здесь нет «{name}»; есть только: {known}")
    ),
    Wording(
        "read_only",
        Text(
            '"{name}" cannot be set from outside; call the function that sets it',
            "«{name}» нельзя изменить извне; вызовите функцию, которая задаёт это значение",
        ),
    ),
    Wording("not_callable", Text('"{name}" is no function', "«{name}» — не функция")),
    Wording(
        "unfit",
        Text(
            "{name}{parameters} cannot take these arguments ({error})",
            "{name}{parameters} не принимает такие аргументы ({error})",
        ),
    ),
    Wording(
        "not_single",
        Text(
            "the call gives {value}, not one number; end it with one of: {known}",
            "вызов даёт {value}, а не одно число; допишите к нему одно из: {known}",
        ),
    ),
    Wording("wrong_cast", Text("the value is a {found}, not a {wanted}", "значение имеет тип {found}, а не {wanted}")),
)
_CHECK = Wording("check", Text("{check} does not hold: it gave {value}", "не выполнено {check}: получено {value}"))

WORDINGS = (*NUMBER_WORDINGS, *_OF_THE_INSTALLATION, *_OF_THE_CALL, _CHECK)
NEVER_A_VERDICT = frozenset(wording.code for wording in _OF_THE_INSTALLATION)
MISTAKES = frozenset(wording.code for wording in _OF_THE_CALL)
"""The manifest's, where every case meets one. A calculator may also signal a refusal by an answer of another shape."""
