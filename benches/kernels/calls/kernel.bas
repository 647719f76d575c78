' Subroutines three deep, each doing next to nothing.
#define ROUNDS 200
#define CALLS 100

GLOBAL result AS WORD

SUB inner()
  result += 3
END SUB

SUB middle()
  inner()
  result ^= $55
  inner()
END SUB

SUB outer()
  middle()
  result ^= $1234
  middle()
END SUB

SUB autoexec()
  LOCAL round AS WORD
  LOCAL i AS WORD
  FOR round = 1 TO ROUNDS
    FOR i = 0 TO CALLS - 1
      outer()
      result += i
    NEXT
  NEXT
END SUB
