"""A kernel as C that other C can call, such as an FMU's runtime. Its table is part of that C."""

from collections.abc import Sequence

from heatpump_component.core.tracing.translation.statements import c_number

_ENTRY = """
static const double {name}_TABLE[] = {{{table}}};

#ifndef HP_KERNEL_LINKAGE
#define HP_KERNEL_LINKAGE static
#endif

HP_KERNEL_LINKAGE size_t {name}_memory_size(void) {{ return sizeof({name}_Memory); }}

HP_KERNEL_LINKAGE void {name}(const double *const *arguments, double *result, void *memory) {{
  const int is_kept = 1;
  {name}_prepare(({name}_Memory *)memory, arguments, {name}_TABLE);
  {name}_compute(({name}_Memory *)memory, arguments, result, &is_kept);
}}
"""


def embedded(name: str, source: str, table: Sequence[float]) -> str:
    """Return a kernel's translated C, with the functions `name` and `name_memory_size`."""
    items = [*table, 0.0]  # C has no empty arrays
    return source + _ENTRY.format(name=name, table="".join(f"\n  {c_number(x)}," for x in items))
