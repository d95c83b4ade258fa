"""Why something was left out, and what else discovery has to say."""

from collections.abc import Iterable

from conformance.text import Text

MAY_ACT = Text(
    "not called: by its name it does more than calculate", "не вызывалась: судя по имени, она не только вычисляет"
)
NO_SIGNATURE = Text(
    "not called: its parameters are unknown. Name the library's header with --header",
    "не вызывалась: её параметры неизвестны. Укажите заголовочный файл в --header",
)
OTHER_SIGNATURE = Text(
    "called with plain numbers, it gave nothing like an answer. Name the library's header with --header",
    "при вызове с одними числами правдоподобного результата нет. Укажите заголовочный файл в --header",
)
NO_INPUTS = Text("it takes no numbers", "не принимает чисел")
TOO_MANY = Text(
    "not tried, since the file has too many functions. Name it with --only",
    "не опробована: в файле слишком много функций. Укажите её в --only",
)
NOT_ASKED = Text("it is outside --standard and --op", "не входит в выбранные --standard и --op")
OTHER_RESULT = Text(
    "no operation has such a result from such inputs", "нет операции с таким результатом и такими входными величинами"
)
OTHER_INPUTS = Text(
    "its inputs are not those of an operation with that result",
    "входные величины не те, что у операций с таким результатом",
)
OBSERVED = Text(
    "it starts from the observed density, and the standards define this from the base density",
    "исходит из измеренной плотности, а стандарты определяют эту величину по базовой плотности",
)
NOT_FILLED = Text("this call does not calculate it", "этот вызов её не вычисляет")
STORED = Text("it only gives back what was stored in it", "лишь возвращает записанное в неё значение")
ANOTHER_ITEM = Text(
    "it has no name, and another result of this call is what the function's name says",
    "не имеет имени, а имени функции отвечает другой результат этого вызова",
)
HELPER = Text(
    "it seems to be only a part of another function",
    "по-видимому, это лишь часть другой функции",
)
OTHER_BASE = Text(
    "it has a default base temperature, and may be meant for no other",
    "базовая температура задана по умолчанию, и на другую функция может быть не рассчитана",
)
OF_1980 = Text(
    "it names the tables of 1980, and on the base of 60 °F oilcert has only those of 2004: --standard api-11.1",
    "названы таблицы 1980 года, а для базы 60 °F в oilcert есть только таблицы 2004 года: --standard api-11.1",
)
NOT_NEAR = Text(
    "neither its names nor its answers point to an operation", "ни имена, ни результаты не указывают на операцию"
)
NO_ANSWER = Text(
    "its names point to no operation, and it gave no number: {why}",
    "имена не указывают на операцию, и число не получено: {why}",
)
ONE_GROUP = Text(
    "it is for one group of fuels, and the standards test all of them together",
    "относится к одной группе топлив, а стандарты проверяются по всем группам сразу",
)
SECOND = Text(
    "it is {op} too, and a run tests one function for each operation. To test this one, add: --only {name}",
    "это тоже {op}, а в одном прогоне на операцию проверяется одна функция. Чтобы проверить эту, добавьте: "
    "--only {name}",
)
DIFFERS = Text("its trial answers DIFFER from the reference; ", "пробные результаты РАСХОДЯТСЯ с опорными; ")

ASSUMED = Text(
    "The file names no standard, so it is set against {standard}. For another, add --standard.",
    "В файле не назван стандарт, поэтому выбран {standard}. Чтобы выбрать другой, добавьте --standard.",
)
FOLLOWS = Text(
    "{what} is wired for {wired}, and its trial answers agree with {other}. If that is what it is meant for, add: "
    "--standard {other}",
    "{what} подключена для {wired}, а её пробные результаты совпадают с {other}. Если она для этого и предназначена, "
    "добавьте: --standard {other}",
)
IGNORES_SWITCH = Text(
    "{what} gives the same answers for every product, and is wired for each. If it is meant for one alone, write "
    "that standard before its operation in the manifest, as in r-50.2.076-crude/ctl.",
    "{what} даёт одинаковые результаты для всех продуктов и подключена для каждого. Если она предназначена только "
    "для одного, укажите в манифесте его стандарт перед операцией, например r-50.2.076-crude/ctl.",
)
SILENT = Text("{what} gave no number in the trial calls: {why}", "{what}: в пробных вызовах число не получено: {why}")
UNTESTED_VALUES = Text(
    "Not tested, since no class of the chosen standards is theirs alone: {values}. The protocol will say so.",
    "Не проверяются, так как им не отвечает отдельный класс выбранных стандартов: {values}. Это будет указано "
    "в протоколе.",
)


def not_in(families: Iterable[str]) -> Text:
    return Text("{names} has no such operation", "в {names} нет такой операции").format(names=", ".join(families))
