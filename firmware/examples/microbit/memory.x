/* The last 16 KiB of the 256 KiB of flash hold the program. See PROGRAM_FLASH in src/main.rs. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 240K
  RAM : ORIGIN = 0x20000000, LENGTH = 16K
}
