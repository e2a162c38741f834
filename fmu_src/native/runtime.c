/* The runtime, which runtime.h describes. It holds no physics: it keeps an instance's numbers, and
 * hands them to the model's two generated kernels, or to its driver. */
#include "runtime.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { HP_MESSAGE_SIZE = 2048 };

enum { HP_MOST_ARGUMENTS = 4, HP_MOST_KERNELS = 3 };

struct HpInstance {
    const HpModel *model;
    HpHost host;
    double *values; /* all that a saved state must hold */
    int are_parameters_checked;
    char message[HP_MESSAGE_SIZE];

    /* Scratch space for the kernels, which is no part of the state. */
    double *next_state;
    const double *arguments[HP_MOST_ARGUMENTS];
    void *memories[HP_MOST_KERNELS];
    void *workspace; /* a driver's own */
};

/* Keep the reason for a failure, and return its status. */
static HpStatus hp_fail(HpInstance *self, HpStatus status, const char *format, ...) {
    va_list values;
    va_start(values, format);
    vsnprintf(self->message, sizeof self->message, format, values);
    va_end(values);
    return status;
}

static HpStatus hp_fail_on_range(HpInstance *self, double time, const HpVariable *variable,
                                 double value) {
    HpStatus status = variable->role == HP_PARAMETER ? HP_BAD_PARAMETER : HP_BAD_INPUT;
    return hp_fail(self, status, "at t = %.10g s, %s is %g%s%s; expected %s", time, variable->name,
                   value, *variable->unit ? " " : "", variable->unit, variable->allowed);
}

HP_API const char *hp_message(const HpInstance *self) { return self->message; }

/* ---- Creating and freeing ---- */

/* A kernel's number is its place among a driver's kernels, or else one of these. */
enum { HP_STEP_KERNEL, HP_RULES_KERNEL, HP_KERNELS_OF_MACHINE };

static HpKernel hp_kernel(const HpModel *model, size_t number) {
    if (model->driver) return model->driver->kernels[number];
    return number == HP_STEP_KERNEL ? model->step : model->rules;
}

/* Give each kernel its memory, and tell whether that succeeded. */
static int hp_allocate_memories(HpInstance *self) {
    const HpDriver *driver = self->model->driver;
    size_t count = driver ? driver->kernel_count : (size_t)HP_KERNELS_OF_MACHINE;
    if (count > HP_MOST_KERNELS) return 0;
    for (size_t i = 0; i < count; i++) {
        self->memories[i] = self->host.allocate(1, hp_kernel(self->model, i).memory_size());
        if (!self->memories[i]) return 0;
    }
    return 1;
}

HP_API HpInstance *hp_create(const HpModel *model, const HpHost *host) {
    HpInstance *self = (HpInstance *)host->allocate(1, sizeof *self);
    if (!self) return NULL;
    self->model = model;
    self->host = *host;
    self->values = (double *)host->allocate(model->value_count, sizeof(double));
    self->next_state = (double *)host->allocate(model->state.count, sizeof(double));
    if (model->driver) self->workspace = host->allocate(1, model->driver->workspace_size);
    if (!(self->values && self->next_state && (self->workspace || !model->driver) &&
          hp_allocate_memories(self))) {
        hp_free(self);
        return NULL;
    }
    hp_reset(self);
    return self;
}

static void hp_release(const HpInstance *self, void *memory) {
    if (memory) self->host.release(memory);
}

HP_API void hp_free(HpInstance *self) {
    if (!self) return;
    hp_release(self, self->values);
    hp_release(self, self->next_state);
    for (size_t i = 0; i < HP_MOST_KERNELS; i++) hp_release(self, self->memories[i]);
    hp_release(self, self->workspace);
    hp_release(self, self);
}

HP_API void hp_reset(HpInstance *self) {
    memcpy(self->values, self->model->start_values, self->model->value_count * sizeof(double));
    self->are_parameters_checked = 0;
}

/* ---- Variables ---- */

HP_API HpStatus hp_find(HpInstance *self, const char *name, size_t *index) {
    for (size_t i = 0; i < self->model->variable_count; i++)
        if (strcmp(self->model->variables[i].name, name) == 0) {
            *index = i;
            return HP_OK;
        }
    return hp_fail(self, HP_BAD_CALL, "no variable has the name %s", name);
}

static HpStatus hp_check_index(HpInstance *self, size_t index) {
    if (index < self->model->variable_count) return HP_OK;
    return hp_fail(self, HP_BAD_CALL, "no variable has the index %lu", (unsigned long)index);
}

HP_API HpStatus hp_get(HpInstance *self, size_t index, double *value) {
    HpStatus status = hp_check_index(self, index);
    if (status != HP_OK) return status;
    const HpModel *model = self->model;
    size_t offset = model->variables[index].offset;
    int is_stored = offset < model->value_count;
    *value = is_stored ? self->values[offset]
                       : model->driver->look_up(self, offset - model->value_count);
    return HP_OK;
}

HP_API HpStatus hp_check_settable(HpInstance *self, size_t index) {
    HpStatus status = hp_check_index(self, index);
    if (status != HP_OK || self->model->variables[index].role != HP_OUTPUT) return status;
    return hp_fail(self, HP_BAD_CALL, "%s is an output, and cannot be set",
                   self->model->variables[index].name);
}

HP_API HpStatus hp_set(HpInstance *self, size_t index, double value) {
    HpStatus status = hp_check_settable(self, index);
    if (status != HP_OK) return status;
    const HpVariable *variable = &self->model->variables[index];
    double *stored = &self->values[variable->offset];
    if (variable->role == HP_PARAMETER && *stored != value) self->are_parameters_checked = 0;
    *stored = value;
    return HP_OK;
}

/* ---- Running ---- */

/* Run the kernel of this number on `self->arguments`. */
static void hp_run_kernel(HpInstance *self, size_t number, double *result) {
    hp_kernel(self->model, number).run(self->arguments, result, self->memories[number]);
}

/* The result of the rules kernel is the position of the first broken rule or -1, and then the
 * numbers that its complaint shows. The generator of model.h asserts this layout. */
enum { HP_SHOWN_COUNT = 6 };

/* Refuse what a machine file would: a parameter outside its range, or a broken rule. */
static HpStatus hp_check_parameters(HpInstance *self, double time) {
    const HpModel *model = self->model;
    if (self->are_parameters_checked) return HP_OK;

    for (size_t i = 0; i < model->variable_count; i++) {
        const HpVariable *variable = &model->variables[i];
        double value = self->values[variable->offset];
        int is_in_range = variable->low <= value && value <= variable->high; /* false for NaN */
        if (variable->role == HP_PARAMETER && !is_in_range)
            return hp_fail_on_range(self, time, variable, value);
    }

    double finding[1 + HP_SHOWN_COUNT];
    self->arguments[0] = self->values + model->parameters.offset;
    hp_run_kernel(self, HP_RULES_KERNEL, finding);
    if (finding[0] >= 0) {
        const double *shown = finding + 1;
        return hp_fail(self, HP_BAD_PARAMETER, model->complaints[(int)finding[0]], shown[0],
                       shown[1], shown[2], shown[3], shown[4], shown[5]);
    }
    self->are_parameters_checked = 1;
    return HP_OK;
}

static const double *hp_present_inputs(const HpInstance *self) {
    return self->values + self->model->inputs.offset;
}

/* Run the step kernel. Its result becomes the state, unless it has failed: then only the output
 * `status` changes. This writes no message. */
static HpStatus hp_try_step(HpInstance *self, double dt, const double *inputs) {
    const HpModel *model = self->model;
    double *state = self->values + model->state.offset;
    double *next = self->next_state;
    size_t state_size = model->state.count * sizeof(double);

    self->arguments[0] = self->values + model->parameters.offset;
    self->arguments[1] = state;
    self->arguments[2] = inputs;
    self->arguments[3] = &dt;
    hp_run_kernel(self, HP_STEP_KERNEL, next);
    int is_usable = 1;
    for (size_t i = 0; i < model->state.count; i++) is_usable &= fabs(next[i]) <= DBL_MAX;

    double status = next[model->status_in_state];
    if (status >= model->invalid_input_status) {
        state[model->status_in_state] = status;
        return status == model->invalid_input_status ? HP_BAD_INPUT : HP_NO_SOLUTION;
    }
    if (!is_usable) {
        state[model->status_in_state] = model->no_solution_status;
        return HP_NO_SOLUTION;
    }
    memcpy(state, next, state_size);
    return HP_OK;
}

/* Return the input that the last run of the step kernel refused, or NULL. */
static const HpVariable *hp_refused_input(const HpInstance *self) {
    const HpModel *model = self->model;
    double offset = (double)model->inputs.offset + self->next_state[model->refused_in_state];
    for (size_t i = 0; i < model->variable_count; i++)
        if ((double)model->variables[i].offset == offset) return &model->variables[i];
    return NULL;
}

/* Like hp_try_step, with a message for a failure. */
static HpStatus hp_take_step(HpInstance *self, double time, double dt, const double *inputs) {
    HpStatus status = hp_try_step(self, dt, inputs);
    if (status == HP_OK) return HP_OK;
    const HpVariable *refused = status == HP_BAD_INPUT ? hp_refused_input(self) : NULL;
    if (refused) {
        double value = inputs[refused->offset - self->model->inputs.offset];
        return hp_fail_on_range(self, time, refused, value);
    }
    return hp_fail(self, HP_NO_SOLUTION,
                   "at t = %.10g s, the model has no solution; check the parameters that were set",
                   time);
}

/* From the model's start state, a step of no length gives the initial outputs. */
static void hp_rewind_state(HpInstance *self) {
    HpSpan state = self->model->state;
    memcpy(self->values + state.offset, self->model->start_values + state.offset,
           state.count * sizeof(double));
}

HP_API HpStatus hp_start(HpInstance *self, double time) {
    if (self->model->driver) return self->model->driver->start(self, time);
    HpStatus status = hp_check_parameters(self, time);
    if (status != HP_OK) return status;
    hp_rewind_state(self);
    return hp_take_step(self, time, 0, hp_present_inputs(self));
}

HP_API void hp_preview_start(HpInstance *self) {
    hp_rewind_state(self);
    hp_try_step(self, 0, hp_present_inputs(self));
}

HP_API HpStatus hp_check_step_length(HpInstance *self, double dt) {
    double longest = self->model->longest_step;
    if (0 <= dt && dt <= longest) return HP_OK;
    return hp_fail(self, HP_BAD_CALL, "the step is %g s; expected 0 to %g s", dt, longest);
}

HP_API HpStatus hp_step(HpInstance *self, double time, double dt) {
    HpStatus status = hp_check_step_length(self, dt);
    if (status != HP_OK || dt == 0) return status;
    if (self->model->driver) return self->model->driver->step(self, time, dt);
    return hp_step_sampled(self, time, dt, hp_present_inputs(self));
}

HP_API void hp_sample_inputs(const HpInstance *self, double *sample) {
    memcpy(sample, hp_present_inputs(self), self->model->inputs.count * sizeof(double));
}

HP_API HpStatus hp_step_sampled(HpInstance *self, double time, double dt, const double *sample) {
    HpStatus status = hp_check_parameters(self, time);
    if (status != HP_OK) return status;
    return hp_take_step(self, time, dt, sample);
}

/* ---- Saved states ----
 *
 * The bytes are these four parts, without padding and in the processor's byte order:
 *
 *     header | the host's data | the values | a 64-bit checksum of all before it
 */

typedef struct {
    char format[8];
    char id[HP_ID_SIZE];
} HpSavedHeader;

static const char HP_SAVED_FORMAT[8] = "state 1";

/* The 64-bit FNV-1a hash of Fowler, Noll and Vo. It exposes damage, but not forgery. */
static uint64_t hp_checksum(const unsigned char *bytes, size_t size) {
    const uint64_t offset_basis = 14695981039346656037ULL;
    const uint64_t prime = 1099511628211ULL;
    uint64_t hash = offset_basis;
    for (size_t i = 0; i < size; i++) hash = (hash ^ bytes[i]) * prime;
    return hash;
}

static size_t hp_saved_values_offset(const HpInstance *self) {
    return sizeof(HpSavedHeader) + self->host.data_size;
}

static size_t hp_saved_checksum_offset(const HpInstance *self) {
    return hp_saved_values_offset(self) + self->model->value_count * sizeof(double);
}

HP_API size_t hp_saved_size(const HpInstance *self) {
    return hp_saved_checksum_offset(self) + sizeof(uint64_t);
}

HP_API HpStatus hp_save(HpInstance *self, const void *host_data, void *bytes, size_t size) {
    unsigned char *out = (unsigned char *)bytes;
    if (!out || size < hp_saved_size(self))
        return hp_fail(self, HP_BAD_CALL, "the buffer is too small for a saved state");

    HpSavedHeader header;
    memcpy(header.format, HP_SAVED_FORMAT, sizeof header.format);
    memcpy(header.id, self->model->id, sizeof header.id);
    memcpy(out, &header, sizeof header);
    if (self->host.data_size) memcpy(out + sizeof header, host_data, self->host.data_size);
    memcpy(out + hp_saved_values_offset(self), self->values,
           self->model->value_count * sizeof(double));
    uint64_t checksum = hp_checksum(out, hp_saved_checksum_offset(self));
    memcpy(out + hp_saved_checksum_offset(self), &checksum, sizeof checksum);
    return HP_OK;
}

static int hp_is_intact(const HpInstance *self, const unsigned char *bytes, size_t size) {
    if (size != hp_saved_size(self)) return 0;
    uint64_t checksum = hp_checksum(bytes, hp_saved_checksum_offset(self));
    return memcmp(bytes + hp_saved_checksum_offset(self), &checksum, sizeof checksum) == 0;
}

HP_API HpStatus hp_read_saved(HpInstance *self, const void *bytes, size_t size, HpSaved *saved) {
    const unsigned char *in = (const unsigned char *)bytes;
    HpSavedHeader header = {"", ""};
    if (in) memcpy(&header, in, size < sizeof header ? size : sizeof header);
    memset(saved, 0, sizeof *saved);
    memcpy(saved->id, header.id, sizeof saved->id - 1); /* the last byte ends the text */

    /* The id comes before the size, as another model's state has another size too. */
    int has_our_format = memcmp(header.format, HP_SAVED_FORMAT, sizeof header.format) == 0;
    if (has_our_format && strcmp(saved->id, self->model->id) != 0)
        return hp_fail(self, HP_FOREIGN_STATE,
                       "the saved state belongs to another model: its id is %s, and this model's "
                       "is %s", saved->id, self->model->id);
    if (!has_our_format || !hp_is_intact(self, in, size))
        return hp_fail(self, HP_DAMAGED_STATE,
                       "the saved state is damaged, or comes from another kind of host");
    saved->host_data = in + sizeof header;
    saved->values = in + hp_saved_values_offset(self);
    return HP_OK;
}

static int hp_differs(const HpInstance *self, const HpSaved *saved, HpSpan span) {
    const unsigned char *theirs = (const unsigned char *)saved->values;
    return memcmp(self->values + span.offset, theirs + span.offset * sizeof(double),
                  span.count * sizeof(double)) != 0;
}

HP_API void hp_restore(HpInstance *self, const HpSaved *saved) {
    const HpModel *model = self->model;
    /* Some hosts roll back at every step, so unchanged parameters are not checked again. */
    if (hp_differs(self, saved, model->parameters) ||
        hp_differs(self, saved, model->host_parameters))
        self->are_parameters_checked = 0;
    memcpy(self->values, saved->values, model->value_count * sizeof(double));
}
