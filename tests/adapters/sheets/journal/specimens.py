"""Model-written journals of the usual kinds, each with the operations that its columns hold."""

from tests.adapters.sheets.journal.kept import GOST, PLAIN, TWO_PLACES, Journal

API = {"standard": "api-11.1-crude", "options": {"standards": ["api-11.1-crude"]}}
AT_DENSITOMETER = GOST | {"columns": {"t": "F", "p": "G"}}

JOURNALS = {
    "plain": PLAIN,
    "line and quality block": TWO_PLACES,
    "two-hour report": Journal(
        "ДВУХЧАСОВОЙ ОТЧЁТ СИКН № 512\nВладелец:|АО «Пример»||Смена:|2||Партия:|417\nРасчёт по ГОСТ 8.602-2010\n"
        "Время|Измерительные линии||||БИК|||Плотность, приведённая, кг/м3|||Масса брутто, т|Вода, %|"
        "Масса нетто, т\n"
        "|Объём, м3|Расход, м3/ч|Темп., °C|Давл., МПа|Темп., °C|Давл., МПа|Плотн., кг/м3|"
        "к условиям ИЛ|к 15 °C|к 20 °C\n"
        "1|2|3|4|5|6|7|8|9|10|11|12|13|14",
        "0{day}:00|=v|=v/2|=t2|=p2|=t|=p|=rho|?converted|?rho15|?rho20|?mass|0.12|=mass*0.998",
        "density_to_15 density_to_20 convert gross_mass",
        "За смену|3536.21|442|20.9|2.2|20.1|1.9|853.2|852.1|856|852|3019.5||3013\n\nСдал:|Иванов||Принял:|Петров",
        "A1:N1 A4:A5 B4:E4 F4:H4 I4:K4 L4:L5 M4:M5 N4:N5",
        {"columns": {"t": "F", "p": "G"}},
    ),
    "symbols with indexes": Journal(
        "№|Vбр, м³|Тил, °С|Рил, МПа|ρбик, кг/м³|Тбик, °С|Рбик, МПа|ρ15, кг/м³|CTL|CPL|V15, м³|Мбр, т",
        "{day}|=v|=t2|=p2|=rho|=t|=p|?rho15|?ctl|?cpl|?v15|?mass",
        "density_to_15 ctl cpl volume_to_15 gross_mass",
        "ИТОГО:|3536.21|||||||||3520|3019.5",
        options=AT_DENSITOMETER,
    ),
    "acceptance act": Journal(
        "Партия|Объем нефти, м3|Температура нефти при измерении объема, °С|Давление нефти при измерении объема, МПа|"
        "Плотность нефти при температуре и давлении измерения объема, кг/м3|Плотность нефти при 20 °С, кг/м3|"
        "Плотность нефти при 15 °С, кг/м3|Масса нефти брутто, т|Массовая доля серы, %|Масса балласта, т",
        "П-{day}|=v|=t|=p|=rho|?rho20|?rho15|?v*rho/1000|1.71|2.5",
        "density_to_15 density_to_20 gross_mass",
    ),
    "row of units": Journal(
        "Дата|Время|Плотность|Температура|Давление изб.|Плотность при 20 °C\n||г/см³|°C|кгс/см²|г/см³",
        "0{day}.03.2026|08:00|=rho/1000|=t|=p/KGF|?rho20/1000",
        "density_to_20",
        "Среднее значение||0.8531|20.06|19.1|0.855",
    ),
    "look-alikes": Journal(
        "Дaтa|Плoтнocть, кг/м3|Teмпepaтypa, 0С|Дaвлeниe, MПa|Плот\xadность пpи 15оС",
        "0{day}.03.2026|=rho|=t|=p|?rho15",
        "density_to_15",
    ),
    "bases as numbers": Journal(
        "Дата|Плотность изм., кг/м³|t, °С|Р абс., кПа|Плотность, кг/м³, при температуре, °С|\n||||15|20",
        "0{day}.03.2026|=rho|=t|=p*1000+101.325|?rho15|?rho20",
        "density_to_15 density_to_20",
        merged="A1:A2 B1:B2 C1:C2 D1:D2 E1:F1",
    ),
    "two lines side by side": Journal(
        "Время|ИЛ № 1||||ИЛ № 2|||\n|t, °C|P, МПа|ρ, кг/м³|ρ15, кг/м³|t, °C|P, МПа|ρ, кг/м³|ρ15, кг/м³",
        "0{day}:00|=t|=p|=rho|?rho15|=t2|=p2|=rho+3|?other15",
        "density_to_15",
        merged="A1:A2 B1:E1 F1:I1",
    ),
    "columns repeated": Journal(
        "t, °C|P, МПа|ρ, кг/м³|ρ15, кг/м³||t, °C|P, МПа|ρ, кг/м³|ρ15, кг/м³",
        "=t|=p|=rho|?rho15||=t2|=p2|=rho+3|?other15",
        "density_to_15",
    ),
    "accounting export": Journal(
        "Отчёт за период\nДата||Плотность, кг/м3||Температура, град.С||Давление, бар||Плотность прив. к 15 град.С|",
        "0{day}.03.2026||=rho||=t||=p*10||?rho15|",
        "density_to_15",
        merged=" ".join(f"{a}{row}:{b}{row}" for a, b in ("AB", "CD", "EF", "GH", "IJ") for row in range(2, 7)),
    ),
    "coefficients": Journal(
        "№ п/п|ρ, кг/м³|t, °C|P, МПа|ρ15, кг/м³|βt·10³, 1/°C|γ·10³, 1/МПа",
        "{day}|=rho|=t|=p|?rho15|?beta*1000|?gamma*1000",
        "density_to_15 expansion compressibility",
    ),
    "laboratory densimeter": Journal(
        "Журнал определения плотности нефти\n№ пробы|Дата отбора|Место отбора|Температура испытания, °С|"
        "Измеренная плотность, г/см3|Плотность при 15 °С, кг/м3|Плотность при 20 °С, кг/м3|"
        "Температура воздуха, °С|Лаборант",
        "10{day}|0{day}.03.2026|РВС-{day}|=t|=rho/1000|?lab15|?lab20|21.5|Сидорова",
        "density_to_15 density_to_20",
    ),
    "laboratory hydrometer": Journal(
        "Журнал измерений плотности ареометром\nАреометр АНТ-1 № 17, градуирован при 20 °С\n\n"
        "Дата|Проба|Показание ареометра, кг/м³|Температура пробы, °С|ρ20, кг/м³|ρ15, кг/м³|Подпись",
        "0{day}.03.2026|средняя|=rho|=t|?glass20|?glass15|",
        "hydrometer_to_15 hydrometer_to_20",
    ),
    "laboratory beside the line": Journal(
        "Дата|Плотность ПП, кг/м³|Температура, °С|Давление, МПа|Плотность при 20 °С|Плотность при 20 °С (лаб.)|"
        "Расхождение, кг/м³",
        "0{day}.03.2026|=rho|=t|=p|?rho20|=rho20+0.4|0.4",
        "density_to_20",
    ),
    "parallel determinations": Journal(
        "Давление, мм рт. ст.|Первое определение|||Второе определение|||Среднее значение плотности при 15 °С\n"
        "|ρ, кг/м³|t, °С|ρ15, кг/м³|ρ, кг/м³|t, °С|ρ15, кг/м³",
        "745|=rho|=t|?lab15|=rho|=t|?lab15|=lab15+0.2",
        "density_to_15",
        merged="A1:A2 B1:D1 E1:G1 H1:H2",
    ),
    "temperature in a heading, and a weighed mass": Journal(
        "Объём, м³|Температура в резервуаре|Плотность при 50 °С|Плотность при 15 °С|Масса по весам, т",
        "=v|=t|=rho|?_15of50|=v*0.85",
        "density_to_15",
    ),
    "sample brought to the tank": Journal(
        "Температура в резервуаре|Плотность пробы|Температура пробы|Плотность при температуре в резервуаре",
        "=t2|=rho|=t|?lab_at_t2",
        "convert",
    ),
    "two bases": Journal("Паспорт №|Плотность при 20 °С|Плотность при 15 °С", "{day}|=rho|?_15of20", "density_to_15"),
    "tank gauging": Journal(
        "Журнал замеров в резервуарах\nДата|№ РВС|Уровень, мм|Уровень воды, мм|Объём, м³|Температура ср., °С|"
        "Плотность факт., кг/м³|Плотность при 20 °С, кг/м³|Масса, кг",
        "0{day}.03.2026|{day}|=v*0.83|12|=v|=t|=rho|?lab20|?tank_mass*1000",
        "density_to_20 gross_mass",
        "Всего по парку||||3536.21||||3019500",
    ),
    "tank from its passport": Journal(
        "Резервуар|Плотность при 20 °С, кг/м³|Температура, °С|Плотность при текущей температуре, кг/м³",
        "РВС-{day}|=rho|=t|?from20",
        "density_from_20",
    ),
    "fuel depot": Journal(
        "Дизельное топливо. Пересчёт по Р 50.2.076-2010\nДата|Плотн. факт.|Т-ра|Плотн. при 15°",
        "0{day}.03.2026|=rho|=t|?lab15",
        "density_to_15",
        options={},
        standard="r-50.2.076-fuels",
    ),
    "export barrels": Journal(
        "Коносамент|Плотность при 20 °С, кг/м³|Масса, т|Плотность, °API|Количество, баррели",
        "К-{day}|=rho|=v|?api599|?barrels",
        "api_gravity barrels",
        options={"standards": ["gost-8.599"]},
        standard="gost-8.599",
    ),
    "metric meter tickets": Journal(
        "Meter tickets, March\nTicket No.|Base density @ 15 °C (kg/m3)|Avg. temp. (deg C)|Avg. pressure (barg)|"
        "Gross volume (m3)|CTL|CPL|CTPL|GSV (m3)|Mass (t)|Line density (kg/m3)",
        "T-{day}|=rho|=t|=p*10|=v|?own_ctl|?own_cpl|?own_ctpl|?own_v15|?mass_of_15|?at",
        "density_at ctl cpl ctpl volume_to_15 gross_mass",
        "Totals||||3536.21||||3520.4|3019.5\nWeighted average|853.2|20.1|18.8",
    ),
    "customary meter tickets": Journal(
        "Crude oil run tickets. Factors per API MPMS Ch. 11.1 (2004)\n"
        "Ticket|API @ 60°F|Temp|Press|Indicated Vol (bbl)|Meter Factor|CTL|CPL|S&W %|NSV (bbl)",
        "{day}|=api(rho)|=t*1.8+32|=p/PSI|=v|1.0012|?ctl60|?cpl60|0.05|=v*0.99",
        "ctl_60f cpl_60f",
        options={},
        standard="api-11.1-crude",
    ),
    "observed gravity": Journal(
        "Date|Lease|Obs. Gravity|Obs. Temp °F|Corrected Gravity|BS&W",
        "3/{day}/2026|Max|=api(rho)|=t*1.8+32|?api(lab60)|0.3",
        "density_to_60f",
        **API,
    ),
    "relative density": Journal(
        "Sample|Observed relative density|Temperature, degF|Pressure, psia|Rel. density 60/60 °F",
        "S{day}|=rho/999.016|=t*1.8+32|=(p+0.101325)/PSI|?rho60/999.016",
        "density_to_60f",
        **API,
    ),
    "ullage report": Journal(
        "Tank|Ullage, m|GOV, m³|Temp., °C|Density 15 °C, kg/l|VCF|GSV, m³",
        "{day}P|1.42|=v|=t|=rho/1000|?own_ctl|?tank_v15",
        "ctl volume_to_15",
        "TOTAL||3536.21||||3520.4",
    ),
    "historian tags": Journal(
        "timestamp|density_obs_kgm3|temp_degC|pressure_kPa|density_15C|flow_rate",
        "2026-03-0{day}T08:00|=rho|=t|=p*1000|?rho15|=v",
        "density_to_15",
    ),
}
