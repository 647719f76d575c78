' Uses every part of the board, and a second process. The result is 42 once both have run.
#include "bae0911.inc"

GLOBAL result AS WORD
GLOBAL block AS BYTE[32]

SUB second()
  WAIT 1
  result += 41
END SUB

SUB divide(value AS DWORD)
  count[0] = value / 7
  result += value / 100000
END SUB

SUB autoexec()
  START 1, second
  pio[1] ^= 1
  block[0] = serial_read_byte
  serial_write_byte = block[0]
  WRCMD serial_write, 32, block, 32, block
  WRCMD serial_write, 8, user_bytes, 8, pio
  divide(100000 + adc[0])
END SUB
