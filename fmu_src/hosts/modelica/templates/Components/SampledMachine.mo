within << package >>.Components;
model SampledMachine "Samples the machine's inputs, steps it, and holds its outputs"
  constant Integer nInputs = << interface.runtime_inputs | length >>;
  constant Integer nOutputs = << output_count >>;
  parameter Real parameters[<< interface.runtime_parameters | length >>] "The machine's parameters, in the order of the C model";
  parameter Real period(unit="s") "Time between two regular samples";
  parameter Real shortest_period(unit="s") = 1 "No early sample follows another sample sooner";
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
  discrete Real last_sample(unit="s");
  discrete Real new_sampled[nInputs](each start=0, each fixed=true);
  discrete Real new_reached[nOutputs](start=at_rest, each fixed=true);
  discrete Real new_ahead[nOutputs](start=at_rest, each fixed=true);
  constant Real at_rest[nOutputs] = {<< interface.outputs_at_rest | join(", ") >>}
    "The outputs during initialisation, which the first sample replaces at the same time";
  Real movement[nInputs] "Of each input, as a share of the change that is allowed";
initial equation
  start_time = time;
  pre(last_sample) = time;
equation
  movement = abs(inputs - sampled) ./ (absolute_change + relative_change .* abs(sampled));
  // One relation holds both conditions of an early sample, so that waiting causes no event.
  when {sample(start_time, period),
        min(max(movement), (time - pre(last_sample))/shortest_period) > 1} then
    (new_reached, new_ahead) = advance(runtime, time, inputs);
    new_sampled = inputs;
    last_sample = time;
    count = pre(count) + 1;
  end when;
end SampledMachine;
