/* Runs a kernel on Lua, with no hook, and so with no budget. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "lua.h"

struct source {
    const char *text;
    size_t length;
};

static lua_State *lua;

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    (void)context, (void)old_size;
    if (size > 0) return realloc(block, size);
    free(block);
    return NULL;
}

static const char *read_once(lua_State *state, void *context, size_t *length) {
    (void)state;
    struct source *source = context;
    *length = source->length;
    source->length = 0;
    return source->text;
}

bool peer_load(const uint8_t *image, size_t length) {
    struct source source = {(const char *)image, length};
    if (lua) lua_close(lua);
    lua = lua_newstate(allocate, NULL);
    return lua && lua_load(lua, read_once, &source, "kernel", "t") == LUA_OK;
}

/* Returns the kernel's result, or -1. */
int32_t peer_run(uint32_t rounds) {
    lua_pushinteger(lua, (lua_Integer)rounds);
    return lua_pcall(lua, 1, 1, 0) == LUA_OK ? lua_tointeger(lua, -1) : -1;
}
