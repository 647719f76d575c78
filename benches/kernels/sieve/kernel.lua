-- The sieve of Eratosthenes. Adds up the primes below 100, again and again.
local rounds = ...
local LAST <const> = 99

local struck = {}
local result = 0
for _ = 1, rounds do
  for i = 1, LAST do
    struck[i] = false
  end
  for i = 2, LAST do
    if not struck[i] then
      result = result + i
      for j = i + i, LAST, i do
        struck[j] = true
      end
    end
  end
end
return result & 0xFFFF
