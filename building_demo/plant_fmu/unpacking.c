/* Reading the surroundings of a step from their packed texts, which packing.py describes. */
#include <stdint.h>
#include <string.h>

#include "surroundings.h"

#if PACKED_FORMAT != 1
#error "surroundings.h has another format than this file reads"
#endif

/* One day of one column. A day is unpacked when it is first needed. */
typedef struct {
    const char *text; /* what the values were unpacked from, or NULL */
    double values[DAY_STEPS];
} UnpackedDay;

/* Odd and even days are kept apart, so that looking past midnight and back unpacks nothing. */
typedef struct {
    UnpackedDay days[2][COLUMN_COUNT];
} Unpacked;

static uint64_t read_number(const char **text) {
    uint64_t number = 0;
    int shift = 0;
    for (; **text < 'a'; shift += 4) number |= (uint64_t)(*(*text)++ - 'A') << shift;
    return number | (uint64_t)(*(*text)++ - 'a') << shift;
}

static void unpack(const char *text, UnpackedDay *day) {
    day->text = text;
    int has_second_differences = *text++ == '2';
    uint64_t bits = 0, slope = 0, zeros_left = 0;
    for (size_t i = 0; i < DAY_STEPS; i++) {
        uint64_t number = zeros_left ? 0 : read_number(&text);
        if (!zeros_left && *text == '*') {
            text++;
            zeros_left = number;
            number = 0;
        }
        if (zeros_left) zeros_left--;
        uint64_t difference = number & 1 ? ~(number >> 1) : number >> 1;
        slope = has_second_differences ? slope + difference : difference;
        bits += slope;
        memcpy(&day->values[i], &bits, sizeof bits);
    }
}

/* Return one value of the table. The first step of the run is 0, and the one before it -1. */
static double packed_value(Unpacked *unpacked, long step, size_t column) {
    size_t row = (size_t)(step + DAY_STEPS);
    size_t day_number = row / DAY_STEPS;
    const char *text = PACKED_TEXTS[PACKED_DAYS[day_number][column]];
    UnpackedDay *day = &unpacked->days[day_number % 2][column];
    if (day->text != text) unpack(text, day);
    return day->values[row % DAY_STEPS];
}
