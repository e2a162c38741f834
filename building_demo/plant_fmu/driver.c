/* A whole plant as a driver for the runtime (runtime.h). It holds no physics: it hands the state
 * and the surroundings of each step to the three kernels, as the Python class Simulation does.
 *
 * model.h includes this file, after it has defined the plant's numbers and sizes.
 */
#include "unpacking.c"

/* The runtime's span `state`. The inputs come before it among the instance's values. */
typedef struct {
    double host_time;  /* s; where the host's last step ended, which may be within one of ours */
    double steps_done; /* since midnight of the 1st of January */
    double plant_time; /* s */
    double system[SYSTEM_COUNT]; /* plant and machine */
    double observations[OBSERVATION_COUNT];
} PlantState;

typedef char PlantStateMatchesModel[sizeof(PlantState) == STATE_COUNT * sizeof(double) ? 1 : -1];

/* The parts of an instance that mean nothing between calls. */
typedef struct {
    PlantState trial; /* becomes the state only if a whole call succeeds */
    double result[SYSTEM_COUNT];
    double snapshot[SNAPSHOT_COUNT];
    double observed[1 + OBSERVATION_COUNT];
    double surroundings[SURROUNDINGS_COUNT];
    Unpacked unpacked;
} Workspace;

enum { STEPPING_KERNEL, OVERRIDING_KERNEL, OBSERVING_KERNEL, KERNEL_COUNT };

/* Times closer than this share of a step are the same instant. It allows for a host's rounding. */
static const double SAME_INSTANT = 1e-4;

static Workspace *workspace_of(const HpInstance *self) { return (Workspace *)self->workspace; }

static double *stored_state(const HpInstance *self) {
    return self->values + self->model->state.offset;
}

/* The order of the operations is that of Python, so that both give the same time. */
static double time_after(double steps) { return steps * SECONDS_IN_HOUR / HOUR_STEPS; }

static double steps_until(double time) { return floor(time / time_after(1) + SAME_INSTANT); }

static const double *surroundings_of(HpInstance *self, double step) {
    Workspace *work = workspace_of(self);
    for (size_t i = 0; i < SURROUNDINGS_COUNT; i++)
        work->surroundings[i] = packed_value(&work->unpacked, (long)step, i);
    return work->surroundings;
}

static HpStatus fail_on_lost_number(HpInstance *self, double time) {
    return hp_fail(self, HP_NO_SOLUTION,
                   "at t = %.10g s, an iteration in the plant had not converged, or a number was "
                   "lost, which is a bug", time);
}

static int are_finite(const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!(fabs(numbers[i]) <= DBL_MAX)) return 0;
    return 1;
}

/* ---- The three kernels, each of which works on the trial state ---- */

static HpStatus take_step(HpInstance *self) {
    Workspace *work = workspace_of(self);
    PlantState *now = &work->trial;
    self->arguments[0] = PARAMETERS;
    self->arguments[1] = now->system;
    self->arguments[2] = surroundings_of(self, now->steps_done);
    hp_run_kernel(self, STEPPING_KERNEL, work->result);
    double status = work->result[STATUS_IN_SYSTEM];
    if (status >= INVALID_INPUT_STATUS)
        return hp_fail(self, HP_NO_SOLUTION,
                       "at t = %.10g s, the heat pump %s. The same overrides in Python's "
                       "Simulation give the details", now->plant_time,
                       status == INVALID_INPUT_STATUS ? "refused an input from the plant"
                                                      : "found no solution for its cycle");
    memcpy(now->system, work->result, sizeof now->system);
    now->plant_time = time_after(++now->steps_done);
    return HP_OK;
}

/* Let the controller decide again on the coming step, if the overrides have changed. */
static HpStatus apply_overrides(HpInstance *self, const double *overrides) {
    Workspace *work = workspace_of(self);
    PlantState *now = &work->trial;
    int have_changed = 0;
    for (size_t i = 0; i < MODEL_INPUT_COUNT; i++)
        have_changed |= overrides[i] != now->system[OVERRIDES_IN_SYSTEM + i];
    if (!have_changed) return HP_OK;

    self->arguments[0] = PARAMETERS + PLANT_IN_PARAMETERS;
    self->arguments[1] = now->system + PLANT_IN_SYSTEM;
    self->arguments[2] = overrides;
    self->arguments[3] = surroundings_of(self, now->steps_done - 1);
    hp_run_kernel(self, OVERRIDING_KERNEL, work->result);
    memcpy(now->system + PLANT_IN_SYSTEM, work->result, PLANT_COUNT * sizeof(double));
    return HP_OK;
}

/* Compute the outputs, and refuse a state that the model cannot describe. */
static HpStatus observe(HpInstance *self) {
    Workspace *work = workspace_of(self);
    PlantState *now = &work->trial;
    for (size_t i = 0; i < SNAPSHOT_COUNT; i++) work->snapshot[i] = now->system[SNAPSHOT_PLACES[i]];
    self->arguments[0] = PARAMETERS + PLANT_IN_PARAMETERS;
    self->arguments[1] = work->snapshot;
    self->arguments[2] = surroundings_of(self, now->steps_done);
    self->arguments[3] = TOTALS_AT_START;
    hp_run_kernel(self, OBSERVING_KERNEL, work->observed);
    if (!are_finite(work->snapshot, SNAPSHOT_COUNT) ||
        !are_finite(work->observed, 1 + OBSERVATION_COUNT))
        return fail_on_lost_number(self, now->plant_time);
    if (!work->observed[0]) /* the first result is `is_sound` */
        return hp_fail(self, HP_NO_SOLUTION,
                       "at t = %.10g s, the water in a tank or in the emitter had frozen or "
                       "boiled, which the model cannot follow", now->plant_time);
    memcpy(now->observations, work->observed + 1, sizeof now->observations);
    return HP_OK;
}

/* ---- The driver ---- */

/* Take all steps that end by this time, and then make the trial state the instance's own. As in
 * Python, the state is checked at each full hour and at the end. */
static HpStatus run_until(HpInstance *self, double time) {
    PlantState *now = &workspace_of(self)->trial;
    double last = steps_until(time);
    while (now->steps_done < last) {
        HpStatus status = take_step(self);
        int is_checked = now->steps_done == last || (long)now->steps_done % HOUR_STEPS == 0;
        if (status == HP_OK && is_checked) status = observe(self);
        if (status != HP_OK) return status;
    }
    now->host_time = time;
    memcpy(stored_state(self), now, sizeof *now);
    return HP_OK;
}

static int is_packed(double time) {
    return 0 <= time && time <= END_TIME + SAME_INSTANT * time_after(1);
}

/* Up to a later start than 0, the built-in controller runs the plant. A host may start many times
 * while it initialises, so we go on from the last start if that was no later. */
static HpStatus start_plant(HpInstance *self, double time) {
    PlantState *now = &workspace_of(self)->trial;
    if (!is_packed(time))
        return hp_fail(self, HP_BAD_CALL, "the start time is %.10g s; expected 0 to %.10g s", time,
                       END_TIME);
    memcpy(now, stored_state(self), sizeof *now);
    if (now->host_time > time)
        memcpy(now, self->model->start_values + self->model->state.offset, sizeof *now);
    return run_until(self, time);
}

static HpStatus check_overrides(HpInstance *self, double time, const double *overrides) {
    for (size_t i = 0; i < self->model->variable_count; i++) {
        const HpVariable *input = &self->model->variables[i];
        if (input->role != HP_INPUT) continue;
        double value = overrides[input->offset - self->model->inputs.offset];
        int is_in_range = input->low <= value && value <= input->high;
        if (!is_in_range && value != NOT_SET) return hp_fail_on_range(self, time, input, value);
    }
    return HP_OK;
}

static HpStatus step_plant(HpInstance *self, double time, double dt) {
    PlantState *now = &workspace_of(self)->trial;
    const double *overrides = hp_present_inputs(self);
    memcpy(now, stored_state(self), sizeof *now);
    if (!(fabs(time - now->host_time) <= SAME_INSTANT * time_after(1)))
        return hp_fail(self, HP_BAD_CALL,
                       "the step begins at t = %.10g s; expected %.10g s, where the last one "
                       "ended. To go back in time, restore a saved state", time, now->host_time);
    if (!is_packed(time + dt))
        return hp_fail(self, HP_BAD_CALL,
                       "the step at t = %.10g s would end at %.10g s, but the weather that was "
                       "packed ends at %.10g s; build the FMU with more --days or --years",
                       time, time + dt, END_TIME);
    HpStatus status = check_overrides(self, time, overrides);
    if (status == HP_OK && steps_until(time + dt) > now->steps_done)
        status = apply_overrides(self, overrides);
    return status == HP_OK ? run_until(self, time + dt) : status;
}

/* The forecasts' columns follow those of the surroundings. */
static double look_up_forecast(HpInstance *self, size_t place) {
    double steps_done = stored_state(self)[offsetof(PlantState, steps_done) / sizeof(double)];
    long step = (long)steps_done + (long)(place % FORECAST_HOURS) * HOUR_STEPS;
    size_t column = SURROUNDINGS_COUNT + place / FORECAST_HOURS;
    return packed_value(&workspace_of(self)->unpacked, step, column);
}

static const HpDriver PLANT_DRIVER = {
    .start = start_plant,
    .step = step_plant,
    .look_up = look_up_forecast,
    .kernels = KERNELS,
    .kernel_count = KERNEL_COUNT,
    .workspace_size = sizeof(Workspace),
};
