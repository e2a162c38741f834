// A template of one model that holds every trial, as each build takes many seconds. It thereby
// also shows that two exported libraries work side by side.
model Rig
  constant Real start = $start "The simulation's start time, which is no multiple of a period";

  model Circuit "Sends a stream through an exchanger, and meters its heat from the enthalpies"
    replaceable package Medium = Modelica.Media.Water.ConstantPropertyLiquidWater;
    input Real m_flow "Negative if it is reversed";
    input Real T_in, T_in_reversed = T_in;
    Modelica.Fluid.Interfaces.FluidPort_b a(redeclare package Medium = Medium);
    Modelica.Fluid.Interfaces.FluidPort_a b(redeclare package Medium = Medium);
    Real dp = a.p - b.p;
    Real dT = noEvent(if m_flow >= 0 then inStream(b.h_outflow) - a.h_outflow
      else inStream(a.h_outflow) - b.h_outflow)/Medium.cp_const;
    Real Q(start=0, fixed=true, nominal=1e7);
  equation
    a.m_flow = -m_flow;
    b.p = 1e5;
    a.h_outflow = Medium.cp_const*(T_in - Medium.T0);
    b.h_outflow = Medium.cp_const*(T_in_reversed - Medium.T0);
    der(Q) = abs(m_flow)*Medium.cp_const*dT;
  end Circuit;

  model Scenario "The scenario that all hosts share"
    $air.HeatPump heatPump(use_speed_in=true, use_evaporator_relative_humidity_in=true);
    Circuit condenser(m_flow=$condenser_m_flow, T_in=$condenser_T_in);
    Circuit desuperheater(m_flow=$desuperheater_m_flow, T_in=$desuperheater_T_in);
    Modelica.Blocks.Interfaces.RealOutput speed = $speed;
    Modelica.Blocks.Interfaces.RealOutput humidity = $evaporator_relative_humidity;
    Real E_el(start=0, fixed=true, nominal=1e7);
  equation
    connect(condenser.a, heatPump.condenser_a);
    connect(condenser.b, heatPump.condenser_b);
    connect(desuperheater.a, heatPump.desuperheater_a);
    connect(desuperheater.b, heatPump.desuperheater_b);
    connect(speed, heatPump.speed_in);
    connect(humidity, heatPump.evaporator_relative_humidity_in);
    heatPump.evaporator_T_in = $evaporator_T_in;
    heatPump.condenser_T_out_set = $condenser_T_out_set;
    der(E_el) = heatPump.P_el;
  end Scenario;

  model Brine "The brine machine at full speed, with desuperheater and subcooler left open"
    input Real m_flow;
    parameter Real speed = 1, T_in = 303.15, T_in_reversed = T_in;
    $brine.HeatPump heatPump(
      condenser_pressure_drop=$pressure_drop, condenser_m_flow_rated=$m_flow_rated);
    Circuit evaporator(
      redeclare package Medium = $brine.Media.EvaporatorFluid, m_flow=0.3, T_in=278.15);
    Circuit condenser(m_flow=m_flow, T_in=T_in, T_in_reversed=T_in_reversed);
  equation
    connect(evaporator.a, heatPump.evaporator_a);
    connect(evaporator.b, heatPump.evaporator_b);
    connect(condenser.a, heatPump.condenser_a);
    connect(condenser.b, heatPump.condenser_b);
    heatPump.speed = speed;
  end Brine;

  Scenario scenario;
  $air.Examples.Heating setPoint;
  $brine.Examples.Heating thermostat;
  Brine forward(m_flow=0.25, T_in_reversed=330);
  Brine backward(m_flow=-0.25, T_in=330, T_in_reversed=303.15);
  // The pump stops between two samples, and later runs backwards. Then it slows, and all but
  // stops too soon afterwards for another early sample.
  Brine failing(m_flow=
    if time < start + 1210 then 0.25 elseif time < start + 2400 then 0
    elseif time < start + 4800.2 then -0.25 elseif time < start + 4800.4 then -0.15
    elseif time < start + 6000 then 1e-3 else 0.25);
  Brine sweep(m_flow=0.5*(2*(time - start)/$duration - 1));
end Rig;
