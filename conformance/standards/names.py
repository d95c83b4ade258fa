"""How the operations that several documents share are called in a narrow column, and their results in a formula."""

from conformance.text import Text

SHORT_NAMES: dict[str, tuple[str, Text]] = {
    "density_at": ("ρ", Text("density from ρ15", "плотность по ρ15")),
    "density_to_15": ("ρ15", Text("density to 15 °C", "приведение к 15 °C")),
    "density_to_20": ("ρ20", Text("density to 20 °C", "приведение к 20 °C")),
    "density_from_20": ("ρ", Text("density from ρ20", "плотность по ρ20")),
    "convert": ("ρ2", Text("density conversion", "пересчёт плотности")),
    "convert_linear": ("ρ2", Text("linear conversion", "линейный пересчёт")),
    "expansion": ("βt", Text("expansion coefficient", "коэффициент расширения")),
    "compressibility": ("γt", Text("compressibility", "коэффициент сжимаемости")),
    "hydrometer_density": ("ρ", Text("density by hydrometer", "плотность по ареометру")),
    "hydrometer_to_15": ("ρ15", Text("hydrometer to 15 °C", "по ареометру к 15 °C")),
    "hydrometer_to_20": ("ρ20", Text("hydrometer to 20 °C", "по ареометру к 20 °C")),
    "table_density": ("ρ", Text("density by table", "плотность по таблицам")),
    "table_expansion": ("βt", Text("βt by table", "βt по таблице")),
    "table_compressibility": ("γt", Text("γt by table", "γt по таблице")),
    "table_convert": ("ρ2", Text("conversion by tables", "пересчёт по таблицам")),
    "ctl": ("Kt", Text("temperature factor", "поправка на температуру")),
    "cpl": ("Kp", Text("pressure factor", "поправка на давление")),
    "ctpl": ("Kt·Kp", Text("combined factor", "общая поправка")),
    "expansion_15": ("β15", Text("expansion at 15 °C", "расширение при 15 °C")),
    "volume_to_15": ("V15", Text("volume at 15 °C", "объём при 15 °C")),
    "gross_mass": ("M", Text("gross mass", "масса брутто")),
}
