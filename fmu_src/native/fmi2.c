/* FMI 2.0, for co-simulation and Model Exchange, as a thin layer on the runtime (runtime.h).
 *
 * This file holds what the standard adds: the order of calls, the clock, the log and the types. A
 * refused call logs its reason, returns fmi2Error and leaves the instance usable. A value reference
 * is the variable's index in the runtime.
 *
 * Compile this file alone; it includes the others. Its only global names are the FMI functions,
 * which begin with the model's identifier, as in HeatPump_fmi2DoStep, unless you define
 * FMI2_FUNCTION_PREFIX. For a shared library, whose functions have no prefix, define
 * FMI2_OVERRIDE_FUNCTION_PREFIX.
 *
 * Source: Modelica Association, "Functional Mock-up Interface for Model Exchange and
 * Co-Simulation", version 2.0.
 */
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2_constants.h"

#if !defined FMI2_FUNCTION_PREFIX && !defined FMI2_OVERRIDE_FUNCTION_PREFIX
#define FMI2_FUNCTION_PREFIX USUAL_FUNCTION_PREFIX
#endif
#include "fmi2Functions.h"

#include "runtime.c"

#include "model.h"

/* The modes of the standard's state machines. Each is a bit, so that a function can name the set of
 * modes that allow it. Saved states hold these numbers. */
enum {
    INSTANTIATED = 1,
    INITIALISING = 2,
    STEPPING = 4,         /* co-simulation */
    EVENT = 8,            /* Model Exchange */
    CONTINUOUS_TIME = 16, /* Model Exchange */
    TERMINATED = 32,

    STARTING = INSTANTIATED | INITIALISING,
    EXCHANGING = EVENT | CONTINUOUS_TIME,
    NOT_TERMINATED = STARTING | STEPPING | EXCHANGING,
    ANY_MODE = NOT_TERMINATED | TERMINATED
};

/* This layer's part of a saved state. It has no padding, so it is the same on every platform. */
typedef struct {
    int32_t type; /* fmi2CoSimulation or fmi2ModelExchange */
    int32_t mode;
    double time;
    double start_time;
    double periods;                   /* Model Exchange: the sample periods completed */
    double sample[MODEL_INPUT_COUNT]; /* Model Exchange: the inputs at the last sample */
} Progress;

typedef struct {
    HpInstance *runtime;
    Progress now;
    double stop_time; /* It belongs to the experiment, so a saved state does not hold it. */
    char *name;
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
} Component;

/* ---- Refusals ---- */

/* Log a message after the model's name, and return fmi2Error. */
static fmi2Status refuse(const Component *self, const char *format, ...) {
    char text[HP_MESSAGE_SIZE];
    snprintf(text, sizeof text, "%s: ", MODEL.name);
    size_t length = strlen(text);
    va_list values;
    va_start(values, format);
    vsnprintf(text + length, sizeof text - length, format, values);
    va_end(values);

    /* The logger reads % as a format and # as a value reference, unless they are doubled. */
    char escaped[2 * sizeof text];
    char *out = escaped;
    for (const char *in = text; *in; in++) {
        if (*in == '%' || *in == '#') *out++ = *in;
        *out++ = *in;
    }
    *out = '\0';
    if (self->logger) self->logger(self->environment, self->name, fmi2Error, LOG_CATEGORY, escaped);
    return fmi2Error;
}

/* Turn the runtime's status into the standard's, and log the message of a failure. */
static fmi2Status translate(const Component *self, HpStatus status) {
    return status == HP_OK ? fmi2OK : refuse(self, "%s", hp_message(self->runtime));
}

static const char *mode_in_words(int mode) {
    switch (mode) {
    case INSTANTIATED: return "before initialisation";
    case INITIALISING: return "during initialisation";
    case STEPPING: return "during co-simulation";
    case EVENT: return "in event mode";
    case CONTINUOUS_TIME: return "in continuous-time mode";
    default: return "after termination";
    }
}

/* Begin an FMI function: declare `self` from its argument `c`, and refuse it in any other mode. */
#define ALLOWED_IN(modes)                                                                          \
    Component *self = (Component *)c;                                                              \
    if (!self) return fmi2Error;                                                                   \
    if (!(self->now.mode & (modes)))                                                               \
    return refuse(self, "%s is not allowed %s", __func__, mode_in_words(self->now.mode))

#define REQUIRE(condition, complaint)                                                              \
    if (!(condition)) return refuse(self, "%s: %s", __func__, complaint)

/* ---- Life cycle ---- */

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n,
                               const fmi2String categories[]) {
    ALLOWED_IN(ANY_MODE);
    return fmi2OK; /* Only errors are logged, and they always are. */
}

static void reset_progress(Component *self, int type) {
    memset(&self->now, 0, sizeof self->now);
    self->now.type = type;
    self->now.mode = INSTANTIATED;
    self->stop_time = DBL_MAX;
}

static void free_component(Component *self) {
    if (!self) return;
    hp_free(self->runtime);
    free(self->name);
    free(self);
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible,
                              fmi2Boolean logging) {
    /* The model description says that the FMU does not use the callbacks' allocator. */
    const HpHost host = {.allocate = calloc, .release = free, .data_size = sizeof(Progress)};
    Component *self = (Component *)calloc(1, sizeof *self);
    if (!self) return NULL;
    if (!name) name = "";
    if (callbacks) {
        self->logger = callbacks->logger;
        self->environment = callbacks->componentEnvironment;
    }
    self->name = (char *)malloc(strlen(name) + 1);
    self->runtime = hp_create(&MODEL, &host);
    if (self->name && self->runtime) {
        strcpy(self->name, name);
        reset_progress(self, (int)type);
        if (!guid || strcmp(guid, MODEL.id) != 0)
            refuse(self, "the GUID is %.60s; expected %s", guid ? guid : "missing", MODEL.id);
        else if (MODEL.driver && type != fmi2CoSimulation)
            refuse(self, "Model Exchange was asked for; this FMU offers only co-simulation");
        else
            return self;
    }
    free_component(self);
    return NULL;
}

void fmi2FreeInstance(fmi2Component c) { free_component((Component *)c); }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    ALLOWED_IN(INSTANTIATED);
    REQUIRE(fabs(start) <= DBL_MAX, "the start time is not finite");
    self->now.time = start;
    self->now.start_time = start;
    self->stop_time = has_stop ? stop : DBL_MAX;
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    ALLOWED_IN(INSTANTIATED);
    self->now.mode = INITIALISING;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    ALLOWED_IN(INITIALISING);
    if (translate(self, hp_start(self->runtime, self->now.time)) != fmi2OK) return fmi2Error;
    hp_sample_inputs(self->runtime, self->now.sample);
    self->now.mode = self->now.type == fmi2CoSimulation ? STEPPING : EVENT;
    return fmi2OK;
}

fmi2Status fmi2Terminate(fmi2Component c) {
    ALLOWED_IN(STEPPING | EXCHANGING);
    self->now.mode = TERMINATED;
    return fmi2OK;
}

fmi2Status fmi2Reset(fmi2Component c) {
    ALLOWED_IN(ANY_MODE);
    hp_reset(self->runtime);
    reset_progress(self, self->now.type);
    return fmi2OK;
}

/* ---- The sample clock of Model Exchange ---- */

/* Read a variable whose reference is known to be valid. */
static double value_of(const Component *self, fmi2ValueReference reference) {
    double value = 0;
    hp_get(self->runtime, reference, &value);
    return value;
}

static double sample_period(const Component *self) {
    return value_of(self, SAMPLE_PERIOD_REFERENCE);
}

static double last_sample_time(const Component *self) {
    return self->now.start_time + self->now.periods * sample_period(self);
}

static double next_sample_time(const Component *self) {
    return self->now.start_time + (self->now.periods + 1) * sample_period(self);
}

/* Times closer than this count as the same instant. It guards against the host's rounding. */
static double time_tolerance(const Component *self) {
    const double share_of_period = 1e-7;
    return share_of_period * sample_period(self);
}

/* ---- Variables ---- */

typedef enum { REALS, INTEGERS } ArrayType;

static fmi2Status check_references(const Component *self, const fmi2ValueReference references[],
                                   size_t n, const void *values, ArrayType type) {
    if (n && !(references && values)) return refuse(self, "an array of variables is missing");
    for (size_t i = 0; i < n; i++)
        if (references[i] >= MODEL.variable_count ||
            MODEL.variables[references[i]].is_integer != (type == INTEGERS))
            return refuse(self, "no %s variable has the value reference %u",
                          type == INTEGERS ? "Integer" : "Real", references[i]);
    return fmi2OK;
}

/* Compute the outputs for a host that reads them before initialisation has ended. A driver's start
 * does not depend on the inputs, so it can be made this early. */
static HpStatus preview_outputs(Component *self) {
    if (MODEL.driver) return hp_start(self->runtime, self->now.time);
    hp_preview_start(self->runtime);
    return HP_OK;
}

static fmi2Status get_values(Component *self, const fmi2ValueReference references[], size_t n,
                             void *values, ArrayType type) {
    if (check_references(self, references, n, values, type) != fmi2OK) return fmi2Error;
    if ((self->now.mode & STARTING) && translate(self, preview_outputs(self)) != fmi2OK)
        return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        double value = value_of(self, references[i]);
        if (type == INTEGERS)
            ((fmi2Integer *)values)[i] = (fmi2Integer)fmin(value, INT32_MAX);
        else
            ((fmi2Real *)values)[i] = value;
    }
    return fmi2OK;
}

static double item_of(const void *values, size_t i, ArrayType type) {
    return type == INTEGERS ? ((const fmi2Integer *)values)[i] : ((const fmi2Real *)values)[i];
}

/* Set all the values, or none of them. */
static fmi2Status set_values(Component *self, const fmi2ValueReference references[], size_t n,
                             const void *values, ArrayType type) {
    if (check_references(self, references, n, values, type) != fmi2OK) return fmi2Error;
    for (size_t i = 0; i < n; i++) {
        const HpVariable *variable = &MODEL.variables[references[i]];
        if (translate(self, hp_check_settable(self->runtime, references[i])) != fmi2OK)
            return fmi2Error;
        int is_fixed = variable->role == HP_PARAMETER && !(self->now.mode & STARTING);
        if (is_fixed && item_of(values, i, type) != value_of(self, references[i]))
            return refuse(self, "%s is fixed once initialisation has ended", variable->name);
    }
    for (size_t i = 0; i < n; i++) hp_set(self->runtime, references[i], item_of(values, i, type));

    /* An event in the host may change an input at the very instant of a sample, after the sample
     * was taken. The new value then holds for the period. */
    if ((self->now.mode & EXCHANGING) &&
        self->now.time <= last_sample_time(self) + time_tolerance(self))
        hp_sample_inputs(self->runtime, self->now.sample);
    return fmi2OK;
}

static fmi2Status expect_no_variables(const Component *self, size_t n) {
    return n ? refuse(self, "the FMU has no Boolean or String variables") : fmi2OK;
}

#define ACCESSOR(name, type, modes, result)                                                        \
    fmi2Status name(fmi2Component c, const fmi2ValueReference references[], size_t n,              \
                    type values[]) {                                                               \
        ALLOWED_IN(modes);                                                                         \
        return result;                                                                             \
    }

ACCESSOR(fmi2GetReal, fmi2Real, ANY_MODE, get_values(self, references, n, values, REALS))
ACCESSOR(fmi2GetInteger, fmi2Integer, ANY_MODE, get_values(self, references, n, values, INTEGERS))
ACCESSOR(fmi2GetBoolean, fmi2Boolean, ANY_MODE, expect_no_variables(self, n))
ACCESSOR(fmi2GetString, fmi2String, ANY_MODE, expect_no_variables(self, n))
ACCESSOR(fmi2SetReal, const fmi2Real, NOT_TERMINATED,
         set_values(self, references, n, values, REALS))
ACCESSOR(fmi2SetInteger, const fmi2Integer, NOT_TERMINATED,
         set_values(self, references, n, values, INTEGERS))
ACCESSOR(fmi2SetBoolean, const fmi2Boolean, NOT_TERMINATED, expect_no_variables(self, n))
ACCESSOR(fmi2SetString, const fmi2String, NOT_TERMINATED, expect_no_variables(self, n))

/* ---- Saved states: an fmi2FMUstate is the bytes from hp_save, so serialising is a copy ---- */

static size_t saved_size(const Component *self) { return hp_saved_size(self->runtime); }

/* Examine saved bytes, and word a refusal in the standard's terms. */
static fmi2Status read_saved(Component *self, const void *bytes, size_t size, HpSaved *saved) {
    HpStatus status = hp_read_saved(self->runtime, bytes, size, saved);
    if (status == HP_FOREIGN_STATE)
        return refuse(self,
                      "the saved state belongs to another FMU: its GUID is %.38s, and this FMU's "
                      "is %s", saved->id, MODEL.id);
    if (status != HP_OK)
        return refuse(self, "the saved state is damaged, or comes from another kind of FMU");
    Progress then;
    memcpy(&then, saved->host_data, sizeof then);
    if (then.type != self->now.type)
        return refuse(self, "a state cannot pass between co-simulation and Model Exchange");
    return fmi2OK;
}

/* Allocate a saved state, unless the host hands in an earlier one to be overwritten. */
static fmi2Status allocate_saved(const Component *self, fmi2FMUstate *state) {
    if (!*state) *state = malloc(saved_size(self));
    return *state ? fmi2OK : refuse(self, "there is no memory for a saved state");
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    ALLOWED_IN(ANY_MODE);
    REQUIRE(state, "the place for the state is missing");
    if (allocate_saved(self, state) != fmi2OK) return fmi2Error;
    return translate(self, hp_save(self->runtime, &self->now, *state, saved_size(self)));
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
    ALLOWED_IN(ANY_MODE);
    HpSaved saved;
    if (read_saved(self, state, saved_size(self), &saved) != fmi2OK) return fmi2Error;
    hp_restore(self->runtime, &saved);
    memcpy(&self->now, saved.host_data, sizeof self->now);
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    ALLOWED_IN(ANY_MODE);
    if (state) {
        free(*state);
        *state = NULL;
    }
    return fmi2OK;
}

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    ALLOWED_IN(ANY_MODE);
    REQUIRE(size, "the place for the size is missing");
    *size = saved_size(self);
    return fmi2OK;
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[],
                                 size_t size) {
    ALLOWED_IN(ANY_MODE);
    REQUIRE(bytes && size >= saved_size(self), "the buffer is too small");
    HpSaved saved;
    if (read_saved(self, state, saved_size(self), &saved) != fmi2OK) return fmi2Error;
    memcpy(bytes, state, saved_size(self));
    return fmi2OK;
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size,
                                   fmi2FMUstate *state) {
    ALLOWED_IN(ANY_MODE);
    REQUIRE(bytes && state, "the bytes, or the place for the state, are missing");
    HpSaved saved;
    if (read_saved(self, bytes, size, &saved) != fmi2OK) return fmi2Error;
    *state = NULL; /* The standard does not ask hosts to initialise it. */
    if (allocate_saved(self, state) != fmi2OK) return fmi2Error;
    memcpy(*state, bytes, size);
    return fmi2OK;
}

/* ---- Co-simulation ---- */

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real dt, fmi2Boolean is_final) {
    ALLOWED_IN(STEPPING);
    if (translate(self, hp_check_step_length(self->runtime, dt)) != fmi2OK) return fmi2Error;
    if (dt > 0 && time + dt * (1 - STOP_TIME_SLACK) > self->stop_time)
        return refuse(self,
                      "the step at t = %.10g s would end at %.10g s, after the stop time of "
                      "%.10g s", time, time + dt, self->stop_time);
    self->now.time = time;
    if (translate(self, hp_step(self->runtime, time, dt)) != fmi2OK) return fmi2Error;
    self->now.time += dt;
    return fmi2OK;
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    ALLOWED_IN(STEPPING | TERMINATED);
    if (kind != fmi2LastSuccessfulTime || !value) return fmi2Discard;
    *value = self->now.time;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    ALLOWED_IN(STEPPING | TERMINATED);
    if (kind != fmi2Terminated || !value) return fmi2Discard;
    *value = fmi2False;
    return fmi2OK;
}

/* No step is ever pending, so these have nothing to tell. The standard then wants fmi2Discard. */
#define NO_STATUS(name, type)                                                                      \
    fmi2Status name(fmi2Component c, const fmi2StatusKind kind, type *value) {                     \
        ALLOWED_IN(STEPPING | TERMINATED);                                                         \
        return fmi2Discard;                                                                        \
    }

NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetStringStatus, fmi2String)

/* ---- Model Exchange ----
 *
 * The host sees no continuous states. A time event ends each sample period: the machine then steps
 * through that period with the inputs sampled at its start, and the outputs hold for the next one.
 */

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    ALLOWED_IN(STARTING | EXCHANGING);
    REQUIRE(fabs(time) <= DBL_MAX, "the time is not finite");
    self->now.time = time;
    return fmi2OK;
}

fmi2Status fmi2EnterEventMode(fmi2Component c) {
    ALLOWED_IN(EXCHANGING);
    self->now.mode = EVENT;
    return fmi2OK;
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    ALLOWED_IN(EXCHANGING);
    self->now.mode = CONTINUOUS_TIME;
    return fmi2OK;
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info) {
    ALLOWED_IN(EVENT);
    REQUIRE(info, "the place for the event information is missing");
    Progress *now = &self->now;
    double elapsed = now->time + time_tolerance(self) - last_sample_time(self);
    double periods_due = floor(elapsed / sample_period(self));
    if (periods_due >= 1) { /* more than one only if the host has passed over time events */
        double dt = periods_due * sample_period(self);
        if (translate(self, hp_step_sampled(self->runtime, now->time, dt, now->sample)) != fmi2OK)
            return fmi2Error;
        now->periods += periods_due;
        hp_sample_inputs(self->runtime, now->sample);
    }
    memset(info, 0, sizeof *info);
    info->nextEventTimeDefined = fmi2True;
    info->nextEventTime = next_sample_time(self);
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean is_final,
                                       fmi2Boolean *has_event, fmi2Boolean *must_end) {
    ALLOWED_IN(EXCHANGING);
    REQUIRE(has_event && must_end, "the places for the answers are missing");
    *has_event = self->now.time + time_tolerance(self) >= next_sample_time(self);
    *must_end = fmi2False;
    return fmi2OK;
}

#define EMPTY_VECTOR(name, type)                                                                   \
    fmi2Status name(fmi2Component c, type values[], size_t n) {                                    \
        ALLOWED_IN(ANY_MODE);                                                                      \
        return n ? refuse(self, "the FMU has no continuous states or event indicators") : fmi2OK;  \
    }

EMPTY_VECTOR(fmi2SetContinuousStates, const fmi2Real)
EMPTY_VECTOR(fmi2GetContinuousStates, fmi2Real)
EMPTY_VECTOR(fmi2GetNominalsOfContinuousStates, fmi2Real)
EMPTY_VECTOR(fmi2GetDerivatives, fmi2Real)
EMPTY_VECTOR(fmi2GetEventIndicators, fmi2Real)

/* ---- What the model description does not offer ---- */

#define UNSUPPORTED(name, parameters)                                                              \
    fmi2Status name parameters {                                                                   \
        ALLOWED_IN(ANY_MODE);                                                                      \
        return refuse(self, "%s is not supported", __func__);                                      \
    }

UNSUPPORTED(fmi2CancelStep, (fmi2Component c))
UNSUPPORTED(fmi2SetRealInputDerivatives, (fmi2Component c, const fmi2ValueReference references[],
                                          size_t n, const fmi2Integer orders[], const fmi2Real v[]))
UNSUPPORTED(fmi2GetRealOutputDerivatives, (fmi2Component c, const fmi2ValueReference references[],
                                           size_t n, const fmi2Integer orders[], fmi2Real v[]))
UNSUPPORTED(fmi2GetDirectionalDerivative,
            (fmi2Component c, const fmi2ValueReference unknowns[], size_t m,
             const fmi2ValueReference knowns[], size_t n, const fmi2Real seed[], fmi2Real result[]))
