/* The runtime: a heat pump model as a plain C99 library that knows no host.
 *
 * A host is the program that runs the simulation. Each host gets a thin layer that translates its
 * calls into these, and passes on the messages:
 *
 *     #include "runtime.c"
 *     #include "model.h"    (generated for one machine; it defines MODEL)
 *
 *     HpHost host = {calloc, free, 0};
 *     HpInstance *unit = hp_create(&MODEL, &host);
 *     hp_find(unit, "speed", &speed);
 *     hp_find(unit, "P_el", &P_el);
 *     hp_set(unit, speed, 0.5);
 *     if (hp_start(unit, 0) != HP_OK || hp_step(unit, 0, 60) != HP_OK) puts(hp_message(unit));
 *     hp_get(unit, P_el, &watts);
 *     hp_free(unit);
 *
 * Values are SI, with temperatures in kelvin. The runtime keeps no clock: an argument `time`, in
 * seconds, only dates the messages. It prints nothing, and has no global state, so instances of any
 * models can run side by side, each in its own thread if need be.
 */
#ifndef HP_RUNTIME_H
#define HP_RUNTIME_H

#include <stddef.h>

/* By default the functions are private to the file that includes runtime.c, so that the libraries
 * of several machines can be linked into one program. To compile runtime.c on its own, define
 * HP_API as nothing, or as the attribute that exports a function from a shared library. */
#ifndef HP_API
#define HP_API static inline
#endif

/* After any status but HP_OK, hp_message gives the reason. */
typedef enum {
    HP_OK,
    HP_BAD_CALL,      /* an unknown variable, an output being set, a buffer that is too small... */
    HP_BAD_PARAMETER, /* parameters that a machine file could not hold */
    HP_BAD_INPUT,     /* an input outside its range */
    HP_NO_SOLUTION,   /* the equations could not be solved */
    HP_FOREIGN_STATE, /* a saved state that belongs to another model */
    HP_DAMAGED_STATE  /* bytes that are not an intact saved state */
} HpStatus;

/* ---- A model: the constant description of one machine, which model.h holds ---- */

typedef enum { HP_PARAMETER, HP_INPUT, HP_OUTPUT } HpRole;

typedef struct {
    const char *name;
    const char *unit;    /* empty for a pure number */
    const char *allowed; /* the range in words, for messages */
    HpRole role;
    int is_integer;
    size_t offset; /* its place among an instance's values */
    double low, high;
} HpVariable;

/* A kernel, which is generated from the equations. `run` fills `result` from its
 * arguments. It is given a memory of `memory_size` bytes, zeroed at first, in which it keeps what
 * it need not work out again. That memory has no effect on a result, and so is never saved. */
typedef void HpKernelRun(const double *const *arguments, double *result, void *memory);
typedef size_t HpKernelSize(void);
typedef struct {
    HpKernelRun *run;
    HpKernelSize *memory_size;
} HpKernel;

/* A run of consecutive items among an instance's values. */
typedef struct {
    size_t offset, count;
} HpSpan;

typedef struct HpInstance HpInstance;

/* A model that is more than one machine, such as a whole plant, starts and steps itself through a
 * driver. The runtime still keeps, saves and restores its values. Such a model leaves out all from
 * `step` to `complaints` below, but for `longest_step`, and its hosts must not preview or sample. */
typedef struct {
    HpStatus (*start)(HpInstance *self, double time);
    HpStatus (*step)(HpInstance *self, double time, double dt);
    /* An output whose offset is `value_count + place` is not stored, but found when it is read. */
    double (*look_up)(HpInstance *self, size_t place);
    const HpKernel *kernels; /* all that it runs */
    size_t kernel_count;
    size_t workspace_size; /* bytes of its own in each instance: zeroed at first, and never saved */
} HpDriver;

enum { HP_ID_SIZE = 40 };

/* An instance keeps all its numbers in one array, its values. The model gives the layout. */
typedef struct {
    const char *name;
    char id[HP_ID_SIZE]; /* a saved state restores only into a model with the same text here */

    const HpVariable *variables;
    size_t variable_count;

    const double *start_values;
    size_t value_count;
    HpSpan parameters, state, inputs;
    HpSpan host_parameters; /* a layer's own: checked and saved, but never passed to a kernel */

    HpKernel step;               /* next state = step(parameters, state, inputs, dt) */
    double longest_step;         /* s */
    size_t status_in_state;      /* where the state holds the output `status` */
    size_t refused_in_state;     /* where it holds the position of a refused input, or -1 */
    double invalid_input_status; /* this and any higher `status` mean that the step failed */
    double no_solution_status;

    HpKernel rules;                /* finds the first rule that the parameters break */
    const char *const *complaints; /* a printf format for each rule */

    const HpDriver *driver; /* NULL for a machine */
} HpModel;

/* ---- An instance: one running machine ---- */

typedef struct {
    void *(*allocate)(size_t count, size_t size); /* like calloc, it returns zeroed memory */
    void (*release)(void *memory);                /* like free; it is never given NULL */
    size_t data_size; /* bytes of its own that the layer keeps in each saved state; may be 0 */
} HpHost;

/* Return an instance with the model's start values, or NULL if there is no memory. The model must
 * outlive it. All memory is allocated here, and none in later calls. */
HP_API HpInstance *hp_create(const HpModel *model, const HpHost *host);

/* Free an instance. NULL is allowed here, and in no other function. */
HP_API void hp_free(HpInstance *self);

/* Put the parameters, the inputs and the state back to the model's start values. */
HP_API void hp_reset(HpInstance *self);

/* Return the reason for the latest failure. The next failure overwrites the text. */
HP_API const char *hp_message(const HpInstance *self);

/* ---- Variables, each known by its index in the model's `variables` ---- */

HP_API HpStatus hp_find(HpInstance *self, const char *name, size_t *index);

/* Read any variable. Outputs belong to the last step, and do not follow the inputs set since. */
HP_API HpStatus hp_get(HpInstance *self, size_t index, double *value);

/* Set an input or a parameter. The value is checked at the next start or step, so that values which
 * are valid only together can be set one by one. Set parameters before the start: the state of a
 * running machine is not adapted to new ones. */
HP_API HpStatus hp_set(HpInstance *self, size_t index, double value);

/* Tell whether hp_set would accept the index, so that a layer can set all of a list or none. */
HP_API HpStatus hp_check_settable(HpInstance *self, size_t index);

/* ---- Running ---- */

/* Begin a simulation: check parameters and inputs, discard the state, start the thermal masses at
 * the inlet temperatures, and compute the initial outputs. */
HP_API HpStatus hp_start(HpInstance *self, double time);

/* Like hp_start, for a host that reads outputs while its inputs are still guesses. Nothing is
 * refused: a failure shows only in the output `status`. */
HP_API void hp_preview_start(HpInstance *self);

/* Advance by dt seconds with the inputs held. A step of no length does nothing. A failed step
 * changes at most the output `status`, so it can be tried again with other inputs. */
HP_API HpStatus hp_step(HpInstance *self, double time, double dt);

/* Tell whether hp_step would accept a step of this length. */
HP_API HpStatus hp_check_step_length(HpInstance *self, double dt);

/* For a host that samples its inputs at one time and steps at another. hp_sample_inputs copies the
 * present inputs into an array of `inputs.count` numbers. hp_step_sampled steps with such an array
 * in place of the present inputs; its caller must see to it that dt is positive. */
HP_API void hp_sample_inputs(const HpInstance *self, double *sample);
HP_API HpStatus hp_step_sampled(HpInstance *self, double time, double dt, const double *sample);

/* ---- Saved states: plain bytes, which may pass to another instance or process ---- */

/* A saved state that hp_read_saved has examined. It points into the saved bytes. */
typedef struct {
    char id[HP_ID_SIZE];   /* the model that saved it, also after HP_FOREIGN_STATE */
    const void *host_data; /* may be unaligned, so read it with memcpy */
    const void *values;
} HpSaved;

HP_API size_t hp_saved_size(const HpInstance *self);

/* Write the parameters, the inputs and the state, with `data_size` bytes of the layer's own. */
HP_API HpStatus hp_save(HpInstance *self, const void *host_data, void *bytes, size_t size);

/* Restoring takes two calls, so that a layer can look at its own data before anything changes.
 * Call hp_restore only with what hp_read_saved has accepted. */
HP_API HpStatus hp_read_saved(HpInstance *self, const void *bytes, size_t size, HpSaved *saved);
HP_API void hp_restore(HpInstance *self, const HpSaved *saved);

#endif
