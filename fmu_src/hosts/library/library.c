/* The runtime as a shared library, for heatpump_library.py. Each function that returns an int
 * returns an HpStatus; after any but zero, unit_message gives the reason. */
#include <stdlib.h>

#include "runtime.c"
#include "model.h"
#include "traps.h"

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

EXPORTED HpInstance *unit_create(void) {
    HpHost host = {calloc, free, 0};
    return hp_create(&MODEL, &host);
}

EXPORTED void unit_free(HpInstance *self) { hp_free(self); }

EXPORTED const char *unit_message(const HpInstance *self) { return hp_message(self); }

/* Describe a variable. Return its name, or NULL if the index is past the last one. */
EXPORTED const char *unit_variable(size_t index, int *role, const char **unit) {
    if (index >= MODEL.variable_count) return NULL;
    *role = (int)MODEL.variables[index].role;
    *unit = MODEL.variables[index].unit;
    return MODEL.variables[index].name;
}

#define RETURN_WITH_TRAPS_MASKED(call) \
    HpTraps of_host;                   \
    hp_mask_traps(&of_host);           \
    HpStatus status = (call);          \
    hp_restore_traps(&of_host);        \
    return (int)status

EXPORTED int unit_get(HpInstance *self, size_t index, double *value) {
    return (int)hp_get(self, index, value);
}

EXPORTED int unit_set(HpInstance *self, size_t index, double value) {
    return (int)hp_set(self, index, value);
}

EXPORTED int unit_start(HpInstance *self, double time) {
    RETURN_WITH_TRAPS_MASKED(hp_start(self, time));
}

EXPORTED int unit_step(HpInstance *self, double time, double dt) {
    RETURN_WITH_TRAPS_MASKED(hp_step(self, time, dt));
}

EXPORTED size_t unit_saved_size(const HpInstance *self) { return hp_saved_size(self); }

EXPORTED int unit_save(HpInstance *self, void *bytes, size_t size) {
    return (int)hp_save(self, NULL, bytes, size);
}

EXPORTED int unit_restore(HpInstance *self, const void *bytes, size_t size) {
    HpSaved saved;
    HpStatus status = hp_read_saved(self, bytes, size, &saved);
    if (status == HP_OK) hp_restore(self, &saved);
    return (int)status;
}
