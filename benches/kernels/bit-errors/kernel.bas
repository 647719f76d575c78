' Counts the bits that differ between two blocks of words, by clearing the lowest one at a time.
#define ROUNDS 200
#define LENGTH 24

GLOBAL result AS WORD
GLOBAL sent AS WORD[LENGTH]
REGISTER heard AS WORD[LENGTH] @ $7F8B

SUB autoexec()
  LOCAL round AS WORD
  LOCAL seed AS WORD
  LOCAL wrong AS WORD
  LOCAL i AS BYTE
  seed = 0
  FOR i = 0 TO LENGTH - 1
    sent[i] = seed
    seed = 5 * seed + 12345
    heard[i] = seed
  NEXT

  FOR round = 1 TO ROUNDS
    FOR i = 0 TO LENGTH - 1
      wrong = sent[i] XOR heard[i]
      IF wrong <> 0 THEN
        DO
          wrong &= wrong - 1
          result += 1
        WHILE wrong <> 0
      END IF
    NEXT
  NEXT
END SUB
