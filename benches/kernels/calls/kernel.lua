-- Subroutines three deep, each doing next to nothing.
local rounds = ...
local CALLS <const> = 100

local result = 0

local function inner()
  result = result + 3
end

local function middle()
  inner()
  result = result ~ 0x55
  inner()
end

local function outer()
  middle()
  result = result ~ 0x1234
  middle()
end

for _ = 1, rounds do
  for i = 0, CALLS - 1 do
    outer()
    result = result + i
  end
end
return result & 0xFFFF
