-- Subroutines three deep, each doing next to nothing.
local rounds = ...
local CALLS <const> = 100

local function inner(value)
  return value + 3
end

local function middle(value)
  return inner(inner(value) ~ 0x55)
end

local function outer(value)
  return middle(middle(value) ~ 0x1234)
end

local result = 0
for _ = 1, rounds do
  for i = 0, CALLS - 1 do
    result = outer(result) + i
  end
end
return result & 0xFFFF
