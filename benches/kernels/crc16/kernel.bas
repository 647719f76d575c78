' CRC-16/MODBUS, a bit at a time, over the same 64 bytes again and again.
#define ROUNDS 200
#define LENGTH 64

GLOBAL result AS WORD
REGISTER message AS BYTE[LENGTH] @ $7F8B

SUB autoexec()
  LOCAL round AS WORD
  LOCAL crc AS WORD
  LOCAL i AS BYTE
  LOCAL n AS BYTE
  FOR i = 0 TO LENGTH - 1
    message[i] = 3 * i + 3
  NEXT

  crc = $FFFF
  FOR round = 1 TO ROUNDS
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
  result = crc
END SUB
