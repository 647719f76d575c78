/* Runs a kernel on wasm3, which counts no budget. */
#include <stdbool.h>
#include <stdint.h>

#include "m3_env.h"
#include "wasm3.h"

enum { STACK_BYTES = 512, MEMORY_BYTES = 256 };

static IM3Environment environment;
static IM3Runtime runtime;
static IM3Function run;

bool peer_load(const uint8_t *image, size_t length) {
    IM3Module module;
    if (runtime) m3_FreeRuntime(runtime);
    if (environment) m3_FreeEnvironment(environment);
    environment = m3_NewEnvironment();
    runtime = m3_NewRuntime(environment, STACK_BYTES, NULL);
    runtime->memoryLimit = MEMORY_BYTES; /* In place of a whole page of 64 KiB. */
    return !m3_ParseModule(environment, &module, image, length) && !m3_LoadModule(runtime, module) &&
           !m3_CompileModule(module) && !m3_FindFunction(&run, runtime, "run");
}

/* Returns the kernel's result, or -1. */
int32_t peer_run(uint32_t rounds) {
    int32_t result;
    return m3_CallV(run, rounds) || m3_GetResultsV(run, &result) ? -1 : result;
}
