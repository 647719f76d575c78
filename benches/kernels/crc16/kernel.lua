-- CRC-16/MODBUS, a bit at a time, over the same 64 bytes again and again.
local rounds = ...
local LENGTH <const> = 64

local message = {}
for i = 1, LENGTH do
  message[i] = 3 * i
end

local crc = 0xFFFF
for _ = 1, rounds do
  for i = 1, LENGTH do
    crc = crc ~ message[i]
    for _ = 1, 8 do
      if crc & 1 ~= 0 then
        crc = (crc >> 1) ~ 0xA001
      else
        crc = crc >> 1
      end
    end
  end
end
return crc
