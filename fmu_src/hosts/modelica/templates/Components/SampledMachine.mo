within << package >>.Components;
model SampledMachine "Samples the machine's inputs, steps it, and holds its outputs"
  constant Integer nInputs = << interface.runtime_inputs | length >>;
  constant Integer nOutputs = << output_count >>;
  parameter Real parameters[<< interface.runtime_parameters | length >>] "The machine's parameters, in the order of the C model";
  parameter Real period(unit="s") "Time between two regular samples";
  parameter Real shortest_period(unit="s") = 1
    "Least time between two early samples, which keeps a controller without lag from chattering";
  parameter Real absolute_change[nInputs] = {<< interface.absolute_changes | join(", ") >>}
    "An input is sampled early if it moves by more than this plus its relative_change";
  parameter Real relative_change[nInputs] = {<< interface.relative_changes | join(", ") >>}
    "Share of the sampled value by which an input may move";

  input Real inputs[nInputs] "The machine's inputs, in the order of the C model";
  // Through pre(), the outputs follow one event iteration later. So they close no algebraic loop.
  output Integer samples = pre(count) "Number of samples so far";
  output Real sampled[nInputs] = pre(new_sampled) "The inputs at the last sample";
  output Real reached[nOutputs] = pre(new_reached) "The outputs at the last sample";
  output Real ahead[nOutputs] = pre(new_ahead) "The outputs at the next regular sample";
protected
  parameter Real start_time(unit="s", fixed=false);
  Runtime runtime = Runtime(getInstanceName(), parameters, period);
  Integer count(start=0, fixed=true);
  Boolean is_early(start=false, fixed=true) "An input has moved too far to wait";
  discrete Real last_early(unit="s") "Time of the last early sample";
  discrete Real new_sampled[nInputs](each start=0, each fixed=true);
  discrete Real new_reached[nOutputs](start=at_rest, each fixed=true);
  discrete Real new_ahead[nOutputs](start=at_rest, each fixed=true);
  constant Real at_rest[nOutputs] = {<< interface.outputs_at_rest | join(", ") >>}
    "The outputs during initialisation, which the first sample replaces at the same time";
  Real movement[nInputs] "Of each input, as a share of the change that is allowed";
initial equation
  start_time = time;
  pre(last_early) = time;
equation
  movement = abs(inputs - sampled) ./ (absolute_change + relative_change .* abs(sampled));
  // One relation holds both conditions of an early sample, so that waiting causes no event.
  is_early = min(max(movement), (time - pre(last_early))/shortest_period) > 1;
  when {sample(start_time, period), is_early} then
    (new_reached, new_ahead) = advance(runtime, time, inputs);
    new_sampled = inputs;
    last_early = if is_early then time else pre(last_early);
    count = pre(count) + 1;
  end when;
end SampledMachine;
