/* Masking floating-point traps around a call into the runtime.
 *
 * A host may trap floating-point exceptions. The kernels compute both sides of a choice, and the
 * side that is discarded may raise one. So a layer calls hp_mask_traps before it computes, and
 * hp_restore_traps before it returns, which leaves the host's settings and flags as they were.
 */
#ifndef HP_TRAPS_H
#define HP_TRAPS_H

#if defined __x86_64__ && defined __GNUC__

/* MinGW's feholdexcept, which Zig uses too, masks only the x87 unit, while doubles are computed
 * with SSE. So the registers of both are set here. Their defaults also undo a host's flushing of
 * tiny numbers to zero. */
typedef struct {
    struct { unsigned char bytes[28]; } x87;
    unsigned int sse;
} HpTraps;

static inline void hp_mask_traps(HpTraps *of_host) {
    const unsigned short x87_default = 0x037F;
    const unsigned int sse_default = 0x1F80;
    __asm__ volatile("fnstenv %0; stmxcsr %1" : "=m"(of_host->x87), "=m"(of_host->sse)::"memory");
    __asm__ volatile("fldcw %0; ldmxcsr %1" ::"m"(x87_default), "m"(sse_default) : "memory");
}

static inline void hp_restore_traps(const HpTraps *of_host) {
    __asm__ volatile("fnclex; fldenv %0; ldmxcsr %1"
                     :
                     : "m"(of_host->x87), "m"(of_host->sse)
                     : "memory");
}

#else

#include <fenv.h>

typedef fenv_t HpTraps;

static inline void hp_mask_traps(HpTraps *of_host) { feholdexcept(of_host); }
static inline void hp_restore_traps(const HpTraps *of_host) { fesetenv(of_host); }

#endif
#endif
