-- Insertion sort of 32 pseudo-random bytes, then a checksum that depends on their order.
local rounds = ...
local LENGTH <const> = 32

local items = {}
local seed, result = 0, 0
for _ = 1, rounds do
  for i = 1, LENGTH do
    seed = (seed * 5 + 17) & 0xFF
    items[i] = seed
  end

  for i = 2, LENGTH do
    local key = items[i]
    local j = i - 1
    while j > 0 and items[j] > key do
      items[j + 1] = items[j]
      j = j - 1
    end
    items[j + 1] = key
  end

  local sum = 0
  for i = 1, LENGTH do
    sum = sum + items[i]
    result = result + sum
  end
end
return result & 0xFFFF
