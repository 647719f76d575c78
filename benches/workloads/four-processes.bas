' The CRC kernel's work, shared among four processes. Each adds the CRC of 50 rounds to the result.
#define LENGTH 64

GLOBAL result AS WORD
REGISTER message AS BYTE[LENGTH] @ $7F8B

SUB worker()
  LOCAL crc AS WORD
  LOCAL round AS BYTE
  LOCAL i AS BYTE
  LOCAL n AS BYTE
  crc = $FFFF
  FOR round = 1 TO 50
    FOR i = 0 TO LENGTH - 1
      crc ^= message[i]
      FOR n = 1 TO 8
        IF crc AND 1 THEN
          crc = (crc >> 1) XOR $A001
        ELSE
          crc = crc >> 1
        END IF
      NEXT
    NEXT
  NEXT
  result += crc
END SUB

SUB autoexec()
  LOCAL i AS BYTE
  FOR i = 0 TO LENGTH - 1
    message[i] = 3 * i + 3
  NEXT
  START 1, worker
  START 2, worker
  START 3, worker
  worker()
END SUB
