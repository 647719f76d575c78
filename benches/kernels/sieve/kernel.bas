' The sieve of Eratosthenes. Adds up the primes below 100, again and again.
#define ROUNDS 200
#define LIMIT 100

GLOBAL result AS WORD
REGISTER struck AS BYTE[LIMIT] @ $7F8B

SUB autoexec()
  LOCAL round AS WORD
  LOCAL i AS BYTE
  LOCAL j AS BYTE
  FOR round = 1 TO ROUNDS
    FOR i = 0 TO LIMIT - 1
      struck[i] = 0
    NEXT
    FOR i = 2 TO LIMIT - 1
      IF struck[i] = 0 THEN
        result += i
        j = i + i
        IF j < LIMIT THEN
          DO
            struck[j] = 1
            j += i
          WHILE j < LIMIT
        END IF
      END IF
    NEXT
  NEXT
END SUB
