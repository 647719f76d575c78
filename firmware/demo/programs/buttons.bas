' Shows the four buttons on the four LEDs, and keeps them in a global for the host.
#include "bae0911.inc"

GLOBAL buttons AS BYTE

SUB autoexec()
  LOCAL i AS BYTE
  DO
    FOR i = 0 TO 3
      pio[i] = pio[i + 4]
    NEXT
    buttons = pio[4] + 2 * pio[5] + 4 * pio[6] + 8 * pio[7]
    WAIT 4
  WHILE TRUE
END SUB
