/* The heap behind newlib's malloc. It never shrinks, so its size is the most that was in use. */
#include <stddef.h>

extern char __sheap; /* From cortex-m-rt's linker script. */
static size_t used;

void *_sbrk(ptrdiff_t growth) {
    char *start = &__sheap + used;
    used += (size_t)growth;
    return start;
}

size_t peer_heap_bytes(void) { return used; }
