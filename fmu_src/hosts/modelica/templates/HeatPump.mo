{% set optional = interface.signals | reject("in", interface.required) | list %}
within << package >>;
model HeatPump << ("The heat pump " ~ machine.name) | string >>
  import << package >>.Components.unitless;
{% for port in interface.liquids %}
  replaceable package Medium_<< port >> = << package >>.Media.<< port | heading >>Fluid
    constrainedby Modelica.Media.Interfaces.PartialMedium "Medium in the << port >>"
    annotation (choicesAllMatching=true, Dialog(group="Media"));
{% endfor %}
  parameter Real sample_period(final unit="s", min=1) = 60
    "Time between two regular samples; a marked change of an input is sampled at once";

{% for x in optional %}
  parameter Boolean use_<< x.name >>_in = false "Take << x.name >> from a connector"
    annotation (Evaluate=true, HideResult=true, choices(checkBox=true),
      Dialog(group="Optional inputs"));
  parameter << x.type >> << x.name >><< x.units_and_range >> = << x.literal >>
    << x.about | string >>
    annotation (Dialog(group="Optional inputs", enable=not use_<< x.name >>_in));
{% endfor %}

{% for x in interface.parameters %}
  parameter << x.type >> << x.name >><< x.size >><< x.units_and_range >> = << x.literal >>
    << x.about | string >>
    annotation (<< x.dialog >>);
{% endfor %}

{% for port in interface.liquids %}
{% for end, about in (("a", "inlet"), ("b", "outlet")) %}
  Modelica.Fluid.Interfaces.FluidPort_<< end >> << port >>_<< end >>(redeclare package Medium = Medium_<< port >>)
    "Usual << about >> of the << port >>"
    annotation (<< spots[port ~ "_" ~ end].placement >>);
{% endfor %}
{% endfor %}
{% for x in interface.signals %}
{% if x in optional %}
  Modelica.Blocks.Interfaces.<< x.type >>Input << x.name >>_in<< x.units >> if use_<< x.name >>_in
{% else %}
  Modelica.Blocks.Interfaces.<< x.type >>Input << x.name >><< x.units >>
{% endif %}
    << x.about | string >>
    annotation (<< spots[x.key].placement >>);
{% endfor %}
{% for x in interface.output_connectors %}
  Modelica.Blocks.Interfaces.<< x.type >>Output << x.name >><< x.units >>
    << x.about | string >>
    annotation (<< spots[x.key].placement >>);
{% endfor %}

{% for x in interface.outputs if x not in interface.output_connectors %}
  << x.type >> << x.name >><< x.units >>
    << x.about | string >>;
{% endfor %}

{% for port, liquid in interface.liquids.items() %}
  Components.Passage << port >>(
    redeclare final package Medium = Medium_<< port >>,
    final pressure_drop=<< port >>_pressure_drop,
    final m_flow_rated=<< port >>_m_flow_rated,
    final pressure_drop_exponent=<< port >>_pressure_drop_exponent,
    final cp=<< liquid.cp | number >>,
    final period=sample_period,
    final m_flow_a=<< port >>_a.m_flow,
    final p_a=<< port >>_a.p,
    final h_a=inStream(<< port >>_a.h_outflow),
    final h_b=inStream(<< port >>_b.h_outflow),
    final Xi_a=inStream(<< port >>_a.Xi_outflow),
    final Xi_b=inStream(<< port >>_b.Xi_outflow),
    final samples=machine.samples,
    final m_flow_sampled=unitless(machine.sampled[<< interface.index(port ~ ".m_flow") >>]),
    final Q_flow_mean=<< liquid.sign >><< port >>_Q_flow,
    final Q_metered=<< liquid.sign >><< port >>_Q) "The medium's way through the << port >>";
{% endfor %}
protected
  Components.SampledMachine machine(
    final period=sample_period,
    final parameters={
      << interface.runtime_parameters | join(", ") | wordwrap(92, false, "\n      ") >>},
    final inputs={
      << interface.runtime_inputs | join(", ") | wordwrap(92, false, "\n      ") >>});
{% for x in optional %}
  Modelica.Blocks.Interfaces.<< x.type >>Input << x.name >>_used<< x.units >>;
{% endfor %}
equation
{% for port in interface.liquids %}
{% set a, b, Medium = port ~ "_a", port ~ "_b", "Medium_" ~ port %}
  << a >>.p - << b >>.p = << port >>.dp;
  << b >>.h_outflow = inStream(<< a >>.h_outflow) + << port >>.dh_forward;
  << b >>.Xi_outflow = inStream(<< a >>.Xi_outflow);
  << b >>.C_outflow = inStream(<< a >>.C_outflow);
  if cardinality(<< a >>) == 0 and cardinality(<< b >>) == 0 then
    // Nothing outside gives the standing medium a state.
    << a >>.p = << Medium >>.p_default;
    << a >>.h_outflow = << Medium >>.h_default;
    << a >>.Xi_outflow = << Medium >>.X_default[1:<< Medium >>.nXi];
    << a >>.C_outflow = zeros(<< Medium >>.nC);
  else
    << a >>.m_flow + << b >>.m_flow = 0;
    << a >>.h_outflow = inStream(<< b >>.h_outflow) + << port >>.dh_backward;
    << a >>.Xi_outflow = inStream(<< b >>.Xi_outflow);
    << a >>.C_outflow = inStream(<< b >>.C_outflow);
  end if;

{% endfor %}
{% for x in optional %}
  connect(<< x.name >>_in, << x.name >>_used);
  if not use_<< x.name >>_in then
    << x.name >>_used = << x.name >>;
  end if;
{% endfor %}

{% for x in interface.outputs %}
  << x.name >> = << interface.reading(x) >>;
{% endfor %}
  annotation (
    defaultComponentName="heatPump",
    Icon(coordinateSystem(extent={{-100,-100},{100,100}}, initialScale=0.3), graphics={
      Rectangle(extent={{-100,100},{100,-100}}, lineColor={95,95,95}, fillColor={245,245,245},
        fillPattern=FillPattern.Solid),
      Line(points={{-48,0},{-48,44},{48,44},{48,-48},{-48,-48},{-48,0}}, thickness=0.5),
      Rectangle(extent={{-60,28},{-36,-32}}, fillColor={120,175,235}, fillPattern=FillPattern.Solid),
      Rectangle(extent={{36,28},{60,-32}}, fillColor={235,110,90}, fillPattern=FillPattern.Solid),
      Line(points={{-48,28},{-56,18},{-40,5},{-56,-9},{-40,-22},{-48,-32}}),
      Line(points={{48,28},{40,18},{56,5},{40,-9},{56,-22},{48,-32}}),
      Ellipse(extent={{-18,62},{18,26}}, fillColor={255,255,255}, fillPattern=FillPattern.Solid),
      Line(points={{-10,59},{17,50}}),
      Line(points={{-10,29},{17,38}}),
      Polygon(points={{-14,-39},{14,-57},{14,-39},{-14,-57},{-14,-39}}, fillColor={255,255,255},
        fillPattern=FillPattern.Solid),
      Text(extent={{-32,6},{32,-10}}, textString=<< machine.refrigerant | replace("%", "%%") | string >>),
{% for key, spot in spots.items() %}
{% set signal = optional | selectattr("key", "eq", key) | list %}
      Text(extent=<< spot.label_extent >>, textString="<< spot.label >>", textColor={64,64,64}<< ", visible=use_" ~ signal[0].name ~ "_in" if signal else "" >>),
{% endfor %}
      Text(extent={{-62,84},{62,66}}, textString="%name", textColor={0,0,255})}),
    Documentation(info="<html>
{% include "help.html" %}
</html>"));
end HeatPump;
