' Printing. A SUB that is not called takes no space.
#include "bae0911.inc"

' Waits for room in the transmitter.
SUB serial_char(symbol AS BYTE)
  DO
    serial_write_byte = symbol
  WHILE EOF
END SUB

SUB serial_text(text AS *BYTE)
  LOCAL symbol AS BYTE
  DO
    symbol = text[0]
    IF symbol = 0 THEN BREAK
    serial_char(symbol)
    text += 1
  WHILE TRUE
END SUB

SUB serial_number(number AS DWORD)
  LOCAL unit AS DWORD
  unit = 1
  DO
    IF number / unit < 10 THEN BREAK
    unit *= 10
  WHILE TRUE
  DO
    serial_char("0" + number / unit MOD 10)
    unit /= 10
  WHILE unit <> 0
END SUB

SUB serial_signed(number AS LONG)
  IF number < 0 THEN
    serial_char("-")
    number = -number
  END IF
  serial_number(number)
END SUB

SUB serial_newline()
  serial_char(13)
  serial_char(10)
END SUB

SUB lcd_text(text AS *BYTE)
  LOCAL symbol AS BYTE
  DO
    symbol = text[0]
    IF symbol = 0 THEN BREAK
    lcd_write_data_byte = symbol
    text += 1
  WHILE TRUE
END SUB

SUB lcd_number(number AS DWORD)
  LOCAL unit AS DWORD
  unit = 1
  DO
    IF number / unit < 10 THEN BREAK
    unit *= 10
  WHILE TRUE
  DO
    lcd_write_data_byte = "0" + number / unit MOD 10
    unit /= 10
  WHILE unit <> 0
END SUB

SUB lcd_signed(number AS LONG)
  IF number < 0 THEN
    lcd_write_data_byte = "-"
    number = -number
  END IF
  lcd_number(number)
END SUB
