' Insertion sort of 32 pseudo-random bytes, then a checksum that depends on their order.
#define ROUNDS 200
#define LENGTH 32

GLOBAL result AS WORD
GLOBAL items AS BYTE[LENGTH]

SUB autoexec()
  LOCAL round AS WORD
  LOCAL sum AS WORD
  LOCAL seed AS BYTE
  LOCAL key AS BYTE
  LOCAL i AS BYTE
  LOCAL j AS BYTE
  seed = 0
  FOR round = 1 TO ROUNDS
    FOR i = 0 TO LENGTH - 1
      seed = 5 * seed + 17
      items[i] = seed
    NEXT

    FOR i = 1 TO LENGTH - 1
      key = items[i]
      j = i
      DO
        IF items[j - 1] <= key THEN BREAK
        items[j] = items[j - 1]
        j -= 1
      WHILE j > 0
      items[j] = key
    NEXT

    sum = 0
    FOR i = 0 TO LENGTH - 1
      sum += items[i]
      result += sum
    NEXT
  NEXT
END SUB
