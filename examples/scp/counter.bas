' Adds up the numbers from 1 to 10: something small to step through.
GLOBAL count AS WORD
GLOBAL total AS WORD

SUB autoexec()
  DO
    count += 1
    total += count
  WHILE count < 10
END SUB
