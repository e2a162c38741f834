{# The heat pump is drawn at the origin, at 0.6 times the size of its icon. #}
{% macro at(x, y, rotation=0, size=10, mirrored=false) %}
annotation (Placement(transformation(origin={<< x >>,<< y >>}, extent={{<< size if mirrored else -size >>,<< -size >>},{<< -size if mirrored else size >>,<< size >>}}, rotation=<< rotation >>)))
{%- endmacro %}
{% macro line(color, points) %}
annotation (Line(points={{% for x, y in points %}{<< x >>,<< y >>}<< "" if loop.last else "," >>{% endfor %}}, color={<< color >>}))
{%- endmacro %}
{% set FLUID, SIGNAL, SWITCH, HEAT = "0,127,255", "0,0,127", "255,0,255", "191,0,0" %}
{% set pins = spots | pins(0.6) %}
{% set command = interface.command %}
{% set has_tank = "condenser" in interface.liquids %}
{% set has_thermostat = not command.key.endswith("T_out_set") %}
{% set store = "tank" if has_tank else "room" %}
{% set open_streams = interface.liquids.values() | rejectattr("port", "eq", "condenser") | list %}
{% set air = interface.required[1:] | rejectattr("key", "eq", "condenser.T_in") | list %}
within << package >>.Examples;
model Heating "The heat pump heats a << store >>, from which a load is drawn"
  extends Modelica.Icons.Example;
  << package >>.HeatPump heatPump
    << at(0, 0, size=60) >>;
{% if interface.liquids %}
  inner Modelica.Fluid.System system
    << at(-130, 110) >>;
{% endif %}

{% if has_tank %}
{% set supply, return = pins["condenser_b"], pins["condenser_a"] %}
  Modelica.Fluid.Vessels.ClosedVolume tank(
    redeclare package Medium = Media.CondenserFluid,
    V=<< example.volume | number >>,
    T_start=<< example.T_on | number >>,
    energyDynamics=Modelica.Fluid.Types.Dynamics.FixedInitial,
    massDynamics=Modelica.Fluid.Types.Dynamics.DynamicFreeInitial,
    use_HeatTransfer=true,
    use_portsData=false,
    nPorts=3) "A well-mixed tank"
    << at(180, supply[1], 270, 16) >>;
  Components.IdealPump pump(
    redeclare package Medium = Media.CondenserFluid, m_flow=<< interface.liquids["condenser"].m_flow_start | number >>)
    << at(130, return[1], size=6, mirrored=true) >>;
  Modelica.Fluid.Sources.Boundary_pT expansionVessel(
    redeclare package Medium = Media.CondenserFluid, T=<< example.T_on | number >>, nPorts=1)
    << at(164, -70, 90) >>;
{% else %}
  Modelica.Thermal.HeatTransfer.Components.HeatCapacitor room(
    C=<< example.heat_capacity | number >>, T(start=<< example.T_on | number >>, fixed=true)) "The air and the walls of a room"
    << at(180, 20, 270, 16) >>;
  Modelica.Thermal.HeatTransfer.Sources.PrescribedHeatFlow heating
    << at(130, -80) >>;
{% endif %}
  Modelica.Thermal.HeatTransfer.Components.ThermalConductor load(G=<< example.UA_load | number >>)
    << at(210, 60) >>;
  Modelica.Thermal.HeatTransfer.Sources.FixedTemperature << "room" if has_tank else "outdoors" >>(T=<< example.T_load | number >>)
    << at(250, 60, mirrored=true) >>;
  Modelica.Thermal.HeatTransfer.Sensors.TemperatureSensor << store >>Temperature
    << at(150, 100, mirrored=true) >>;

{% if has_thermostat %}
  Modelica.Blocks.Logical.Hysteresis isWarm(uLow=<< example.T_on | number >>, uHigh=<< example.T_off | number >>) "The thermostat"
    << at(80, 100, mirrored=true) >>;
  Modelica.Blocks.Math.BooleanToReal command(realTrue=0, realFalse=<< command.literal >>)
{% else %}
  Modelica.Blocks.Sources.Constant command(k=<< command.literal >>)
{% endif %}
    << command.about | string >>
    << at(30, 100, mirrored=true) >>;
{% for x in air %}
  Modelica.Blocks.Sources.Constant << x.key.split(".")[0] >>Air(k=<< x.literal >>) "Temperature of the air, in K"
    << at(pins[x.key][0] * 17 // 10, pins[x.key][1], size=8, mirrored=pins[x.key][0] > 0) >>;
{% endfor %}
{% for liquid in open_streams %}
{% set a, b = pins[liquid.port ~ "_a"], pins[liquid.port ~ "_b"] %}
  Modelica.Fluid.Sources.MassFlowSource_T << liquid.port >>In(
    redeclare package Medium = Media.<< liquid.port | heading >>Fluid,
    m_flow=<< liquid.m_flow_start | number >>, T=<< liquid.T_start | number >>, nPorts=1)
    << at(a[0] * 11 // 6, a[1], size=6, mirrored=a[0] > 0) >>;
  Modelica.Fluid.Sources.Boundary_pT << liquid.port >>Out(
    redeclare package Medium = Media.<< liquid.port | heading >>Fluid, T=<< liquid.T_start | number >>, nPorts=1)
    << at(b[0] * 9 // 6, b[1], size=6, mirrored=b[0] > 0) >>;
{% endfor %}
equation
{% if has_tank %}
{% set heat_port, corner = "tank.heatPort", (180, supply[1] + 16) %}
  connect(heatPump.condenser_b, tank.ports[1])
    << line(FLUID, [supply, (164, supply[1])]) >>;
  connect(tank.ports[2], pump.port_a)
    << line(FLUID, [(164, supply[1]), (150, supply[1]), (150, return[1]), (136, return[1])]) >>;
  connect(pump.port_b, heatPump.condenser_a)
    << line(FLUID, [(124, return[1]), return]) >>;
  connect(expansionVessel.ports[1], tank.ports[3])
    << line(FLUID, [(164, -60), (164, supply[1])]) >>;
{% else %}
{% set heat_port, corner = "room.port", (164, 20) %}
{% set out, back = pins["condenser.Q_flow"], pins["condenser.T_in"] %}
  connect(heatPump.condenser_Q_flow, heating.Q_flow)
    << line(SIGNAL, [out, (out[0], -80), (120, -80)]) >>;
  connect(heating.port, room.port)
    << line(HEAT, [(140, -80), (164, -80), corner]) >>;
  connect(roomTemperature.T, heatPump.condenser_T_in)
    << line(SIGNAL, [(140, 100), (120, 100), (120, back[1]), back]) >>;
{% endif %}
  connect(<< heat_port >>, load.port_a)
    << line(HEAT, [corner, (corner[0], 60), (200, 60)]) >>;
  connect(load.port_b, << "room" if has_tank else "outdoors" >>.port)
    << line(HEAT, [(220, 60), (240, 60)]) >>;
  connect(<< heat_port >>, << store >>Temperature.port)
    << line(HEAT, [corner, (corner[0], 100), (160, 100)]) >>;
{% if has_thermostat %}
  connect(<< store >>Temperature.T, isWarm.u)
    << line(SIGNAL, [(140, 100), (92, 100)]) >>;
  connect(isWarm.y, command.u)
    << line(SWITCH, [(69, 100), (42, 100)]) >>;
{% endif %}
  connect(command.y, heatPump.<< command.name >>)
    << line(SIGNAL, [(19, 100), (pins[command.key][0], 100), pins[command.key]]) >>;
{% for x in air %}
{% set pin = pins[x.key] %}
  connect(<< x.key.split(".")[0] >>Air.y, heatPump.<< x.name >>)
    << line(SIGNAL, [(pin[0] * 156 // 100, pin[1]), pin]) >>;
{% endfor %}
{% for liquid in open_streams %}
{% set a, b = pins[liquid.port ~ "_a"], pins[liquid.port ~ "_b"] %}
  connect(<< liquid.port >>In.ports[1], heatPump.<< liquid.port >>_a)
    << line(FLUID, [(a[0] * 104 // 60, a[1]), a]) >>;
  connect(heatPump.<< liquid.port >>_b, << liquid.port >>Out.ports[1])
    << line(FLUID, [b, (b[0] * 84 // 60, b[1])]) >>;
{% endfor %}
  annotation (
    experiment(StopTime=<< example.duration | number >>, Interval=60, Tolerance=1e-6),
    Diagram(coordinateSystem(extent={{-150,-100},{270,130}})),
    Documentation(info="<html>
<p>The load is about half of what the machine gives at its rating point.
{% if has_thermostat %}
A thermostat switches the machine on and off, and so keeps the << store >> within its band.
{% else %}
The machine holds its supply temperature by its own control.
{% endif %}
All other streams enter at constant conditions.</p>
<p>Plot <code><< store >>Temperature.T</code>, <code>heatPump.condenser_T_out</code>,
<code>heatPump.condenser_Q_flow</code> and <code>heatPump.P_el</code>.</p>
</html>"));
end Heating;
