within << package >>.Components;
class Runtime "One running machine, whose state is kept in C"
  extends ExternalObject;

  function constructor "Create the machine"
    input String name "Name of the component, for messages";
    input Real parameters[:] "The machine's parameters, in the order of the C model";
    input Real period(unit="s") "Time between two regular samples";
    output Runtime runtime;
  external "C" runtime = << package >>_hp_modelica_create(
      name, parameters, size(parameters, 1), period)
    {%+ include "Components/include.jinja" %}
  end constructor;

  function destructor "Free the machine"
    input Runtime runtime;
  external "C" << package >>_hp_modelica_free(runtime)
    {%+ include "Components/include.jinja" %}
  end destructor;
end Runtime;
