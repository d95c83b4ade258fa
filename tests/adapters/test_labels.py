"""Labels as people write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.adapters.labels import read_label, skeleton
from tests.support import CHARACTERS

LABELS = {
    "Плотность нефти при 15 °С и избыточном давлении, равном нулю, кг/м3": ("rho15", "kg/m³"),
    "Пл-ть при 20": ("rho20", ""),
    "р20, кг/м3": ("rho20", "kg/m³"),
    "Относительная плотность при 20 °С": ("rho20", "g/cm³"),
    "Плотность в РВС 20, т/м3": ("rho", "g/cm³"),
    "API Gravity @ 60": ("rho60", "°API"),
    "Плотность при 20 °С, кг/м³ (норма: не более 895)": ("rho20", "kg/m³"),
    "ρ420": ("rho20", "g/cm³"),
    "Уд. вес, кг/л": ("rho", "g/cm³"),
    "SG 60/60": ("rho60", "SG"),
    "Показание ареометра (градуировка 20 °С)": ("reading", ""),
    "Т-ра, град.С": ("t", "°C"),
    "Температура при измерении плотности, °C": ("t", "°C"),
    "tempDegF": ("t", "°F"),
    "t2": ("t2", ""),
    "Ризб, атм": ("p", "atm"),
    "Давление абс., кгс/см2": ("p", "kgf/cm² abs"),
    "Давление, мм рт. ст.": ("p", "mmHg"),
    "pressure_psig": ("p", "psi"),
    "Vбр, м³": ("volume", "m³"),
}
OTHER_THINGS = [
    "Температура воздуха, °С", "Т окр.", "Перепад давления, МПа", "Плотность воды", "Массовая доля серы, %", "№ п/п",
    "Поправка на температуру, кг/м3", "Масса с начала суток, т", "Показания счетчика, м3", "Meter factor", "Дата",
    "Вязкость при 20 °С, мм2/с", "Расход, м3/ч", "Плотность при 20 °С, не более", "Масса по массомеру, т",
]  # fmt: skip
TWINS = str.maketrans("аеорсухАВЕКМНОРСТХ", "aeopcyxABEKMHOPCTX")


@pytest.mark.parametrize(("words", "meaning"), LABELS.items(), ids=range(len(LABELS)))
def test_a_label_names_its_input_and_unit(words, meaning):
    label = read_label(words)
    assert (label.inputs[0], label.unit) == meaning


@pytest.mark.parametrize("words", OTHER_THINGS, ids=range(len(OTHER_THINGS)))
def test_another_thing_is_neither_input_nor_result(words):
    assert read_label(words).inputs + read_label(words).results == ()


def test_a_density_names_its_temperature():
    assert [read_label(f"Плотность при {t} °С").at for t in ("50", "−5", "минус 7,5", "20")] == [50, -5, -7.5, None]


def test_the_lowest_heading_that_names_a_quantity_decides():
    label = read_label("Измерение плотности", "Температура, °С")
    assert (label.quantity, label.place) == ("temperature", "densitometer")
    assert read_label("Плотность, кг/м³", "при 15 °С").results[0] == "density_to_15"


@given(st.sampled_from([*LABELS, *OTHER_THINGS]), st.randoms(use_true_random=False))
def test_look_alikes_and_odd_spaces_change_nothing(words, draw):
    spaces = [" ", "\xa0", "  ", " \n"]
    typed = "".join(draw.choice(spaces if letter == " " else [letter, letter.translate(TWINS)]) for letter in words)
    assert read_label(typed) == read_label(words)


PIECES = st.sampled_from([word for words in LABELS for word in words.split()] + ["10^-3", "×10⁹", "1/", "{0}", "\0"])


@given(st.lists(st.lists(PIECES | st.text(CHARACTERS, max_size=4), max_size=8).map(" ".join), max_size=3))
def test_any_words_give_a_label_that_offers_only_what_its_quantity_can_be(parts):
    label = read_label(*parts)
    assert label.quantity or not (label.inputs or label.results)
    assert all(skeleton(part) == " ".join(skeleton(part).split()) for part in parts)
