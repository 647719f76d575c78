-- Counts the bits that differ between two blocks of words, by clearing the lowest one at a time.
local rounds = ...
local LENGTH <const> = 24

local sent, heard = {}, {}
local seed = 0
for i = 1, LENGTH do
  sent[i] = seed
  seed = (seed * 5 + 12345) & 0xFFFF
  heard[i] = seed
end

local result = 0
for _ = 1, rounds do
  for i = 1, LENGTH do
    local wrong = sent[i] ~ heard[i]
    while wrong ~= 0 do
      wrong = wrong & (wrong - 1)
      result = result + 1
    end
  end
end
return result & 0xFFFF
