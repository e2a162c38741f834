"""Building and running `c_host.c`, a C host for the native FMU, for tests and benchmarks."""

import subprocess
from pathlib import Path

import fmpy

from fmu_src.native.fmi2 import FMI_HEADERS
from heatpump_component.core.schema.records import by_name
from wine import run_program


def compile_c(output, *arguments, compiler="cc"):
    """Run the C compiler with the FMI headers on its include path, and return `output`."""
    subprocess.run([compiler, "-O1", f"-I{FMI_HEADERS}", *arguments, "-o", output], check=True)
    return output


def build_host(output, *flags, compiler="cc"):
    return compile_c(output, Path(__file__).with_suffix(".c"), *flags, compiler=compiler)


def scenario_text(fmu, steps, outputs):
    """Return what the host reads. `steps` pairs `Inputs` with durations; `outputs` holds names."""
    description = fmpy.read_model_description(fmu)
    references = {v.name: v.valueReference for v in description.modelVariables}
    inputs = [name for name in by_name(steps[0][0]) if name in references]
    words = [description.guid]
    for names in (inputs, outputs):
        words += [len(names), *map(references.get, names)]
    words.append(len(steps))
    for given, dt in steps:
        words += [dt, *map(by_name(given).get, inputs)]
    return " ".join(map(str, words))


def run_host(command, scenario, environment=None):
    """Return the FMU's log, and the outputs at the end of the scenario.

    By default the environment is empty, which shows that the FMU needs no Python.
    """
    done = run_program(command, scenario, env=environment or {})
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr
    *log, numbers = done.stdout.split("\n")
    return "\n".join(log), [float(word) for word in numbers.split()]
