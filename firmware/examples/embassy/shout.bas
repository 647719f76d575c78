' Sends each letter back as a capital, and turns `lamp` over for each byte.
#include "bae0911-subs.inc"

GLOBAL lamp AS BYTE

SUB autoexec()
  LOCAL symbol AS BYTE
  DO
    symbol = serial_read_byte
    IF EOF THEN
      WAIT 5
    ELSE
      lamp = 1 - lamp
      IF symbol >= "a" AND symbol <= "z" THEN symbol -= 32
      serial_char(symbol)
    END IF
  WHILE TRUE
END SUB
