/* A mock of TRNSYS's kernel, TRNDll64.dll. With -DLAUNCHER this is the program that starts it.
 *
 * It obeys lines on its standard input, so that the test decides the order of the calls:
 *
 *     load FUNCTION PATH                   use this Type from now on
 *     parameters UNIT COUNT VALUE...
 *     call KIND UNIT TIME STEP COUNT INPUT...
 *     show UNIT                            print the unit's outputs
 *     memory                               print the bytes in use on all heaps
 *     library PATH INDEX                   run the library for ctypes, with NaN for one variable
 *
 * A Type runs with the invalid operation, division by zero and overflow trapped, and with the other
 * settings that Intel's Fortran chooses. It must leave them as it found them.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

#ifdef LAUNCHER
__declspec(dllimport) int obey(void);
int main(void) { return obey(); }
#else

#define API __declspec(dllexport)
enum { MOST_UNITS = 10, MOST_VALUES = 300 };

static struct {
    int parameter_count, input_count, output_count;
    double parameters[MOST_VALUES], inputs[MOST_VALUES], outputs[MOST_VALUES];
} units[MOST_UNITS], *unit;
static char kind[20];
static double time_in_hours, step_in_hours;
static int has_error;

static void require(int holds, const char *what) {
    if (holds) return;
    printf("violation %s\n", what);
    ExitProcess(2);
}

/* In Fortran only the lowest bit of a logical counts. */
static int logical(int is_true) { return is_true ? -1 : 0x7E; }
static int is(const char *name) { return strcmp(kind, name) == 0; }

static int checked(const int *position, int count) {
    require(1 <= *position && *position <= count, "a position is out of range");
    return *position - 1;
}

static void declared(const char *what, const int *number) {
    require(is(strcmp(what, "version") ? "first" : "version"), "a declaration is out of order");
    printf("declared %s %d\n", what, *number);
}

static void logged(const char *what, int number, const char *severity, size_t severity_size,
                   const char *text, size_t text_size) {
    require(severity_size == 5 && memcmp(severity, "Fatal", 5) == 0, "the severity is unknown");
    printf("fatal %s %d %.*s\n", what, number, (int)text_size, text);
    has_error = 1;
}

API int TRNSYSFUNCTIONS_mp_GETISVERSIONSIGNINGTIME(void) { return logical(is("version")); }
API int TRNSYSFUNCTIONS_mp_GETISFIRSTCALLOFSIMULATION(void) { return logical(is("first")); }
API int TRNSYSFUNCTIONS_mp_GETISSTARTTIME(void) { return logical(is("start")); }
API int TRNSYSFUNCTIONS_mp_GETISENDOFTIMESTEP(void) { return logical(is("end")); }
API int TRNSYSFUNCTIONS_mp_GETISLASTCALLOFSIMULATION(void) { return logical(is("last")); }
API int TRNSYSFUNCTIONS_mp_ERRORFOUND(void) { return logical(has_error); }
API int TRNSYSFUNCTIONS_mp_GETCURRENTUNIT(void) { return (int)(unit - units); }
API int TRNSYSFUNCTIONS_mp_GETNUMBEROFPARAMETERS(void) { return unit->parameter_count; }
API int TRNSYSFUNCTIONS_mp_GETNUMBEROFINPUTS(void) { return unit->input_count; }
API double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIME(void) { return time_in_hours; }
API double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIMESTEP(void) { return step_in_hours; }
API double TRNSYSFUNCTIONS_mp_GETPARAMETERVALUE(int *position) {
    return unit->parameters[checked(position, unit->parameter_count)];
}
API double TRNSYSFUNCTIONS_mp_GETINPUTVALUE(int *position) {
    return unit->inputs[checked(position, unit->input_count)];
}

API void SETTYPEVERSION(int *version) { declared("version", version); }
API void SETNUMBEROFPARAMETERS(int *count) { declared("parameters", count); }
API void SETNUMBEROFINPUTS(int *count) { declared("inputs", count); }
API void SETNUMBEROFDERIVATIVES(int *count) { declared("derivatives", count); }
API void SETNUMBEROFDISCRETECONTROLS(int *count) { declared("controls", count); }
API void SETITERATIONMODE(int *mode) { declared("mode", mode); }
API void SETNUMBEROFOUTPUTS(int *count) {
    declared("outputs", count);
    unit->output_count = checked(count, MOST_VALUES) + 1;
}
API void SETNUMBERSTOREDVARIABLES(int *static_count, int *dynamic_count) {
    declared("static", static_count);
    declared("dynamic", dynamic_count);
}
API void SETOUTPUTVALUE(int *position, double *value) {
    require(is("start") || is("iteration"), "an output is set in a wrong call");
    unit->outputs[checked(position, unit->output_count)] = *value;
}

API void FOUNDBADPARAMETER(int *position, char *severity, char *text, size_t n, size_t m) {
    logged("parameter", *position, severity, n, text, m);
}
API void FOUNDBADINPUT(int *position, char *severity, char *text, size_t n, size_t m) {
    logged("input", *position, severity, n, text, m);
}
API void MESSAGES(int *code, char *text, char *severity, int *number, int *type, size_t n,
                  size_t m) {
    require(*code == -1 && *number == unit - units, "a message has a wrong code or unit");
    logged("type", *type, severity, m, text, n);
}

/* ---- Traps ---- */

static LONG CALLBACK on_exception(EXCEPTION_POINTERS *exception) {
    DWORD code = exception->ExceptionRecord->ExceptionCode;
    int is_floating_point =
        (EXCEPTION_FLT_DENORMAL_OPERAND <= code && code <= EXCEPTION_FLT_UNDERFLOW) ||
        code == STATUS_FLOAT_MULTIPLE_TRAPS || code == STATUS_FLOAT_MULTIPLE_FAULTS;
    printf("%s %lx\n", is_floating_point ? "trap" : "crash", code);
    ExitProcess(3);
}

static void set_registers(unsigned short x87, unsigned int sse) {
    __asm__ volatile("fnclex; fldcw %0; ldmxcsr %1" ::"m"(x87), "m"(sse) : "memory");
}

static void run_with_traps(void (*function)(void)) {
    const unsigned short trapping_x87 = 0x0272;
    const unsigned int trapping_sse = 0x9940; /* it also flushes tiny numbers to zero */
    unsigned short x87, x87_status;
    unsigned int sse;
    set_registers(trapping_x87, trapping_sse);
    function();
    __asm__ volatile("fnstcw %0; fnstsw %1; stmxcsr %2"
                     : "=m"(x87), "=m"(x87_status), "=m"(sse)::"memory");
    set_registers(0x037F, 0x1F80);
    require(x87 == trapping_x87 && (x87_status & 0xFF) == 0 && sse == trapping_sse,
            "the floating-point environment has changed");
}

/* ---- Commands ---- */

static HMODULE read_library(void) {
    char path[MAX_PATH];
    require(scanf("%259s", path) == 1, "a path is missing");
    HMODULE library = LoadLibraryA(path);
    require(library != NULL, "a library cannot be loaded");
    return library;
}

static void *function_of(HMODULE library, const char *name) {
    void *function = (void *)GetProcAddress(library, name);
    require(function != NULL, "a function is not exported");
    return function;
}

static double read_number(void) {
    char word[40];
    require(scanf("%39s", word) == 1, "a number is missing");
    return strcmp(word, "nan") ? strcmp(word, "inf") ? strtod(word, NULL) : INFINITY : NAN;
}

static int read_list(double *values) {
    int count = (int)read_number();
    require(count <= MOST_VALUES, "a list is too long");
    for (int i = 0; i < count; i++) values[i] = read_number();
    return count;
}

static size_t bytes_in_use(void) {
    HANDLE heaps[20];
    size_t total = 0;
    for (DWORD i = GetProcessHeaps(20, heaps); i-- > 0;)
        for (PROCESS_HEAP_ENTRY entry = {0}; HeapWalk(heaps[i], &entry);)
            if (entry.wFlags & PROCESS_HEAP_ENTRY_BUSY) total += entry.cbData;
    return total;
}

static struct {
    void *instance;
    int (*set)(void *, size_t, double);
    int (*start)(void *, double);
    int (*step)(void *, double, double);
    size_t spoilt_index;
    int statuses[3];
} library;

static void run_library(void) {
    library.statuses[0] = library.start(library.instance, 0);
    library.statuses[1] = library.step(library.instance, 0, 3600);
    library.set(library.instance, library.spoilt_index, NAN);
    library.statuses[2] = library.step(library.instance, 3600, 60);
}

API int obey(void) {
    void (*type)(void) = NULL;
    char command[20], name[20];
    setvbuf(stdout, NULL, _IONBF, 0);
    AddVectoredExceptionHandler(1, on_exception);
    while (scanf("%19s", command) == 1) {
        if (strcmp(command, "load") == 0) {
            require(scanf("%19s", name) == 1, "a name is missing");
            type = function_of(read_library(), name);
        } else if (strcmp(command, "parameters") == 0) {
            unit = &units[(int)read_number()];
            unit->parameter_count = read_list(unit->parameters);
        } else if (strcmp(command, "call") == 0) {
            require(scanf("%19s", kind) == 1, "a kind is missing");
            unit = &units[(int)read_number()];
            time_in_hours = read_number();
            step_in_hours = read_number();
            unit->input_count = read_list(unit->inputs);
            if (is("version")) has_error = 0; /* a new simulation begins */
            run_with_traps(type);
        } else if (strcmp(command, "show") == 0) {
            unit = &units[(int)read_number()];
            char line[MOST_VALUES * 26] = "outputs";
            for (int i = 0; i < unit->output_count; i++)
                sprintf(line + strlen(line), " %.17g", unit->outputs[i]);
            puts(line);
        } else if (strcmp(command, "memory") == 0) {
            printf("memory %lu\n", (unsigned long)bytes_in_use());
        } else {
            require(strcmp(command, "library") == 0, "a command is unknown");
            HMODULE loaded = read_library();
            library.instance = ((void *(*)(void))function_of(loaded, "unit_create"))();
            library.set = function_of(loaded, "unit_set");
            library.start = function_of(loaded, "unit_start");
            library.step = function_of(loaded, "unit_step");
            library.spoilt_index = (size_t)read_number();
            run_with_traps(run_library);
            int *statuses = library.statuses;
            printf("statuses %d %d %d\n", statuses[0], statuses[1], statuses[2]);
        }
    }
    return 0;
}
#endif
