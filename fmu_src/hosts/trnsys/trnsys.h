/* The functions of TRNSYS 18's kernel, TRNDll64.dll, that the Type calls.
 *
 * The kernel is written in Fortran. So every argument is a pointer, positions are counted from 1,
 * and the lengths of the texts follow after all other arguments. Of a logical result only the
 * lowest bit counts. The list of imports, TRNDll64.def, is generated from this file.
 */
#ifndef TRNSYS_H
#define TRNSYS_H

#include <stddef.h>

#ifndef TRNSYS_API
#define TRNSYS_API __declspec(dllimport)
#endif

/* Logical: which kind of call this is, and whether a fatal error has been reported. */
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETISVERSIONSIGNINGTIME(void);
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETISFIRSTCALLOFSIMULATION(void);
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETISSTARTTIME(void);
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETISENDOFTIMESTEP(void);
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETISLASTCALLOFSIMULATION(void);
TRNSYS_API int TRNSYSFUNCTIONS_mp_ERRORFOUND(void);

/* The unit that is being called, and what the deck gives it. */
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETCURRENTUNIT(void);
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETNUMBEROFPARAMETERS(void);
TRNSYS_API int TRNSYSFUNCTIONS_mp_GETNUMBEROFINPUTS(void);
TRNSYS_API double TRNSYSFUNCTIONS_mp_GETPARAMETERVALUE(int *position);
TRNSYS_API double TRNSYSFUNCTIONS_mp_GETINPUTVALUE(int *position);

/* In hours. The time is that at the end of the present step. */
TRNSYS_API double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIME(void);
TRNSYS_API double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIMESTEP(void);

TRNSYS_API void SETTYPEVERSION(int *version);
TRNSYS_API void SETNUMBEROFPARAMETERS(int *count);
TRNSYS_API void SETNUMBEROFINPUTS(int *count);
TRNSYS_API void SETNUMBEROFOUTPUTS(int *count);
TRNSYS_API void SETNUMBEROFDERIVATIVES(int *count);
TRNSYS_API void SETNUMBEROFDISCRETECONTROLS(int *count);
TRNSYS_API void SETNUMBERSTOREDVARIABLES(int *static_count, int *dynamic_count);
TRNSYS_API void SETITERATIONMODE(int *mode);
TRNSYS_API void SETOUTPUTVALUE(int *position, double *value);

/* These write to the log. With the severity "Fatal" the simulation ends once the Type returns. */
TRNSYS_API void FOUNDBADPARAMETER(int *position, char *severity, char *text, size_t severity_size,
                                  size_t text_size);
TRNSYS_API void FOUNDBADINPUT(int *position, char *severity, char *text, size_t severity_size,
                              size_t text_size);
TRNSYS_API void MESSAGES(int *code, char *text, char *severity, int *unit, int *type,
                         size_t text_size, size_t severity_size);

#endif
