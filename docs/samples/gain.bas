GLOBAL request AS BYTE
GLOBAL gain AS BYTE

SUB louder()
  gain += 6
END SUB

SUB autoexec()
  request = 1                   ' asks the firmware for the gain
  DO
    WAIT 1
  WHILE request
END SUB
