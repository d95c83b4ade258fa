from conformance.diagnosis.settings import Constant, KtForm, Route
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import Variant


def test_later_parts_override_earlier_ones_and_the_rest_stays_standard():
    variant = Variant.of(Constant.K0.to(1), Route.LINEAR, Constant.K0.to(2), Route.BACKWARDS)
    assert (variant[Constant.K0], variant.form(Route)) == (2, Route.BACKWARDS)
    assert (variant[Constant.BASE_T], variant.form(KtForm)) == (15, None)
    assert variant.changed == (Constant.K0, Route)


def test_a_column_has_the_common_or_the_standard_value_where_a_variant_has_none():
    factor = Variable.PRESSURE.factor
    columns = Constant.K0.to(600).with_each([Constant.K0.to(500), factor.to(10)])
    assert (columns[Constant.K0].tolist(), columns[factor].tolist()) == ([[500], [600]], [[1], [10]])


def test_variables_with_the_same_words_stay_apart():
    assert len(Variable) == len(Variable.__members__)
    assert Variable.PRESSURE.factor.to(10)[Variable.PRESSURE_KPA.factor] == 1
