within << package >>.Components;
impure function advance "Bring the machine to the present time, and give it new inputs"
  input Runtime runtime;
  input Real now(unit="s") "The present time";
  input Real inputs[:] "The inputs from now on";
  output Real reached[<< output_count >>] "The outputs now";
  output Real ahead[<< output_count >>] "The outputs at the next regular sample";
external "C" << package >>_hp_modelica_advance(
    runtime, now, inputs, size(inputs, 1), reached, ahead, size(ahead, 1))
    {%+ include "Components/include.jinja" %}
end advance;
