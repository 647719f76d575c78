/* Part of the memory of QEMU's MPS2 board. A micro:bit's would not hold Lua's heap. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 1M
  RAM   : ORIGIN = 0x20000000, LENGTH = 256K
}
