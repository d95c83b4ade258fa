# Реквизиты протокола для `oilcert run --details`. Незаполненное поле остаётся в протоколе пустой строкой.
format: 1
protocol_number: ОБРАЗЕЦ-1
protocol_date: 21.12.2026
laboratory: Испытательная лаборатория «Образец», ул. Примерная, д. 1
accreditation: нет (это образец)
customer: Заказчик «Образец»
developer: Разработчик «Образец»
place: испытательная лаборатория «Образец»
attestation_kind: первичная
procedure: методика испытаний «Образец», согласованная с заказчиком
documentation: ""    # ваши выводы; пока поле пусто, в протоколе стоит «не проверялась»
protection: ""
programme_number: ОБРАЗЕЦ-1    # эти три поля нужны для `oilcert programme`
programme_date: ""
agreed_by: ""
tested_by: ""    # должность, фамилия и инициалы
approved_by: ""
software:
  # Как заявлено разработчиком. Если программа или её файлы отличаются, соответствие не подтверждается.
  name: Example calculator
  version: "1.0"
  significant_part: файл calculator.py целиком
  identity_display: константы NAME и VERSION в файле
  # files:
  #   - name: calculator.py
  #     crc32: 0123abcd
  #     md5: ...
  #     sha256: ...
