/* A heat pump as a Type of TRNSYS 18: a thin layer on the runtime, which holds no physics.
 *
 * TRNSYS repeats each time step until all its units agree, and then announces the end of the step.
 * So every iteration starts from the state that was committed at the end of the step before. The
 * inputs of an early iteration are guesses, and may be impossible. An iteration that fails is
 * therefore an error only if it turns out to have been the last of its step.
 */
#include <stdlib.h>

#include "runtime.c"
#include "traps.h"
#include "trnsys.h"

#if !defined __x86_64__ || !defined __GNUC__
#error "TRNSYS 18 needs a 64-bit Type. Compile it for x86-64 with MinGW-w64, Clang or Zig."
#endif

/* One of a unit's parameters, inputs or outputs. Its SI value is `number * factor + offset`. */
typedef struct {
    size_t index; /* in the runtime */
    const char *unit;
    double factor, offset;
} Slot;

#include "model.h"
#include "positions.h" /* generated: the Type's number, and the slots in the order of the deck */

enum {
    TYPE_VERSION = 17,        /* the calling convention, which TRNSYS 18 shares with 17 */
    CALL_IN_EVERY_STEP = 1,   /* the iteration mode: also if no input has changed */
    MESSAGE_WITHOUT_CODE = -1,
    MESSAGE_SIZE = 800
};
static const double HOUR = 3600; /* s */

typedef struct Unit {
    struct Unit *next;
    int number; /* in the deck */
    HpInstance *machine;
    void *saved_bytes;
    HpSaved committed; /* points into saved_bytes */
    int is_started;
    HpStatus last_iteration;
    double outputs[OUTPUT_COUNT];
} Unit;

/* TRNSYS calls its Types from one thread, so the list needs no lock. */
static Unit *units;

static int is_true(int logical) { return logical & 1; }

/* ---- The units of the deck ---- */

/* Return the link that points to a unit, or else the link that ends the list. */
static Unit **link_to(int number) {
    Unit **link = &units;
    while (*link && (*link)->number != number) link = &(*link)->next;
    return link;
}

static void remove_unit(int number) {
    Unit **link = link_to(number);
    Unit *unit = *link;
    if (!unit) return;
    *link = unit->next;
    hp_free(unit->machine);
    free(unit->saved_bytes);
    free(unit);
}

/* Tell whether there was enough memory. */
static int add_unit(int number) {
    const HpHost host = {calloc, free, 0};
    Unit *unit = (Unit *)calloc(1, sizeof *unit);
    if (!unit) return 0;
    unit->number = number;
    unit->next = units;
    units = unit;
    unit->machine = hp_create(&MODEL, &host);
    if (unit->machine) unit->saved_bytes = malloc(hp_saved_size(unit->machine));
    if (unit->saved_bytes) return 1;
    remove_unit(number);
    return 0;
}

/* ---- Errors, each of which ends the simulation ---- */

static void report(int unit_number, const char *format, ...) {
    char text[MESSAGE_SIZE], severity[] = "Fatal";
    int code = MESSAGE_WITHOUT_CODE, type = TYPE_NUMBER;
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    MESSAGES(&code, text, severity, &unit_number, &type, strlen(text), strlen(severity));
}

static double in_deck_units(const Slot *slot, double value) {
    return (value - slot->offset) / slot->factor;
}

/* Return the position of the slot whose value a message of the runtime refuses, or 0. */
static int refused_position(const char *message, const Slot *slots, int count) {
    for (int i = 0; i < count; i++) {
        char phrase[MESSAGE_SIZE];
        snprintf(phrase, sizeof phrase, ", %s is ", MODEL.variables[slots[i].index].name);
        if (strstr(message, phrase)) return i + 1;
    }
    return 0;
}

/* Pass on the runtime's message. It is in SI units, so add the value as the deck has it. */
static void report_failure(const Unit *unit, HpStatus status) {
    const char *message = hp_message(unit->machine);
    int is_parameter = status == HP_BAD_PARAMETER;
    const Slot *slots = is_parameter ? PARAMETERS : INPUTS;
    int position = refused_position(message, slots, is_parameter ? PARAMETER_COUNT : INPUT_COUNT);
    if (!position) {
        report(unit->number, "Heat pump (in SI units): %s", message);
        return;
    }

    const Slot *slot = &slots[position - 1];
    char text[MESSAGE_SIZE], severity[] = "Fatal";
    double value = 0;
    hp_get(unit->machine, slot->index, &value);
    snprintf(text, sizeof text, "Heat pump (in SI units): %.600s. The deck gives %g [%s].", message,
             in_deck_units(slot, value), slot->unit);
    (is_parameter ? FOUNDBADPARAMETER : FOUNDBADINPUT)(&position, severity, text, strlen(severity),
                                                       strlen(text));
}

/* ---- Numbers in and out ---- */

/* A limit of a range may miss itself by rounding on its way through the deck's unit. */
static double rounded_to_limit(double value, double limit) {
    return fabs(value - limit) <= ROUNDING * fabs(limit) ? limit : value;
}

static void read_slots(Unit *unit, const Slot *slots, int count, double (*read)(int *)) {
    for (int position = 1; position <= count; position++) {
        const Slot *slot = &slots[position - 1];
        const HpVariable *variable = &MODEL.variables[slot->index];
        int argument = position;
        double value = read(&argument) * slot->factor + slot->offset;
        value = rounded_to_limit(rounded_to_limit(value, variable->low), variable->high);
        hp_set(unit->machine, slot->index, value);
    }
}

/* After a failure the runtime still has the outputs of the step before, with another `status`.
 * The other units can go on with these. The new flows may be at fault, and are held back. */
static void write_outputs(Unit *unit) {
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        const Slot *slot = &OUTPUTS[i];
        int is_handed_on = MODEL.variables[slot->index].role == HP_INPUT;
        double value = 0;
        hp_get(unit->machine, slot->index, &value);
        if (!is_handed_on)
            unit->outputs[i] = in_deck_units(slot, value);
        else if (unit->last_iteration == HP_OK)
            unit->outputs[i] = value < NO_FLOW ? 0 : in_deck_units(slot, value);
        int position = i + 1;
        SETOUTPUTVALUE(&position, &unit->outputs[i]);
    }
}

/* ---- The kinds of call ---- */

static void first_call(int unit_number) {
    int parameters = TRNSYSFUNCTIONS_mp_GETNUMBEROFPARAMETERS();
    int inputs = TRNSYSFUNCTIONS_mp_GETNUMBEROFINPUTS();
    remove_unit(unit_number); /* a simulation that was broken off may have left it behind */
    if (parameters != PARAMETER_COUNT || inputs != INPUT_COUNT) {
        report(unit_number,
               "Heat pump: the deck gives %d parameters and %d inputs; expected %d and %d. This "
               "Type holds the machine %s. Is the deck or the proforma from another export?",
               parameters, inputs, PARAMETER_COUNT, INPUT_COUNT, MODEL.name);
        return;
    }

    int outputs = OUTPUT_COUNT, mode = CALL_IN_EVERY_STEP, none = 0;
    SETNUMBEROFPARAMETERS(&parameters);
    SETNUMBEROFINPUTS(&inputs);
    SETNUMBEROFDERIVATIVES(&none);
    SETNUMBEROFOUTPUTS(&outputs);
    SETITERATIONMODE(&mode);
    SETNUMBERSTOREDVARIABLES(&none, &none);
    SETNUMBEROFDISCRETECONTROLS(&none);
    if (!add_unit(unit_number)) report(unit_number, "Heat pump: there is not enough memory");
}

/* Accept the last iteration as the start of the next step. */
static void commit(Unit *unit) {
    size_t size = hp_saved_size(unit->machine);
    HpStatus status = unit->last_iteration;
    if (status == HP_OK) status = hp_save(unit->machine, NULL, unit->saved_bytes, size);
    if (status == HP_OK)
        status = hp_read_saved(unit->machine, unit->saved_bytes, size, &unit->committed);
    unit->is_started = status == HP_OK;
    if (status != HP_OK) report_failure(unit, status);
}

/* TRNSYS does not iterate at the start time, so the initial inputs are final. */
static void start(Unit *unit) {
    read_slots(unit, PARAMETERS, PARAMETER_COUNT, TRNSYSFUNCTIONS_mp_GETPARAMETERVALUE);
    read_slots(unit, INPUTS, INPUT_COUNT, TRNSYSFUNCTIONS_mp_GETINPUTVALUE);
    if (is_true(TRNSYSFUNCTIONS_mp_ERRORFOUND())) return;
    unit->last_iteration = hp_start(unit->machine, TRNSYSFUNCTIONS_mp_GETSIMULATIONTIME() * HOUR);
    commit(unit);
    if (unit->is_started) write_outputs(unit);
}

static void iterate(Unit *unit) {
    double dt = TRNSYSFUNCTIONS_mp_GETSIMULATIONTIMESTEP() * HOUR;
    double end = TRNSYSFUNCTIONS_mp_GETSIMULATIONTIME() * HOUR;
    hp_restore(unit->machine, &unit->committed);
    read_slots(unit, INPUTS, INPUT_COUNT, TRNSYSFUNCTIONS_mp_GETINPUTVALUE);
    unit->last_iteration = hp_step(unit->machine, end - dt, dt);
    write_outputs(unit);
}

/* This is never inlined, so that no arithmetic can move out from under the mask. */
__attribute__((noinline)) static void answer_call(void) {
    if (is_true(TRNSYSFUNCTIONS_mp_GETISVERSIONSIGNINGTIME())) {
        int version = TYPE_VERSION;
        SETTYPEVERSION(&version);
        return;
    }
    int number = TRNSYSFUNCTIONS_mp_GETCURRENTUNIT();
    Unit *unit = *link_to(number);
    if (is_true(TRNSYSFUNCTIONS_mp_GETISLASTCALLOFSIMULATION()))
        remove_unit(number);
    else if (is_true(TRNSYSFUNCTIONS_mp_GETISENDOFTIMESTEP())) {
        if (unit && unit->is_started) commit(unit);
    } else if (is_true(TRNSYSFUNCTIONS_mp_GETISFIRSTCALLOFSIMULATION()))
        first_call(number);
    else if (unit && is_true(TRNSYSFUNCTIONS_mp_GETISSTARTTIME()))
        start(unit);
    else if (unit && unit->is_started)
        iterate(unit);
    else if (!is_true(TRNSYSFUNCTIONS_mp_ERRORFOUND()))
        report(number, "Heat pump: TRNSYS asks for a step of a unit that it has not started");
}

__declspec(dllexport) void TYPE_FUNCTION(void) {
    HpTraps of_host;
    hp_mask_traps(&of_host);
    answer_call();
    hp_restore_traps(&of_host);
}
