within << package >>.Components;
model Passage "The way of water or brine through an exchanger: its pressure drop and its heat"
  replaceable package Medium = Modelica.Media.Interfaces.PartialMedium "Medium of the stream";
  parameter Real pressure_drop(unit="Pa") "Pressure drop at m_flow_rated";
  parameter Real m_flow_rated(unit="kg/s") "Flow at which pressure_drop holds";
  parameter Real pressure_drop_exponent "Exponent with which the pressure drop follows the flow";
  parameter Real cp(unit="J/(kg.K)") "Rough specific heat capacity, which only scales a limit";
  parameter Real period(unit="s") "Time between two regular samples";

  input Real m_flow_a(unit="kg/s") "Flow into the usual inlet a; negative if it is reversed";
  input Real p_a(unit="Pa") "Pressure at a";
  input Real h_a(unit="J/kg") "Enthalpy of what would enter at a";
  input Real h_b(unit="J/kg") "Enthalpy of what would enter at b";
  input Real Xi_a[Medium.nXi] "Composition of what would enter at a";
  input Real Xi_b[Medium.nXi] "Composition of what would enter at b";

  input Integer samples "Number of samples so far";
  input Real m_flow_sampled(unit="kg/s") "The flow that the machine has been given";
  input Real Q_flow_mean(unit="W") "The machine's heat flow into the stream until the next sample";
  input Real Q_metered(unit="J") "The machine's heat into the stream up to the last sample";

  output Real T_in(unit="K", displayUnit="degC") "Temperature at whichever end the stream enters";
  output Real m_flow(unit="kg/s") "Flow in either direction; 0 below m_flow_small";
  output Real dp(unit="Pa", displayUnit="kPa") "Pressure at a less that at b";
  output Real dh_forward(unit="J/kg") "Enthalpy that the medium gains from a to b";
  output Real dh_backward(unit="J/kg") "Enthalpy that the medium gains from b to a";
  output Real Q_flow(unit="W") "Heat flow into the medium";
  output Real Q(unit="J", displayUnit="kWh", start=0, fixed=true, nominal=1e7)
    "Heat into the medium since the simulation began";
  discrete output Real Q_pending(unit="J", start=0, fixed=true)
    "Heat that the machine had metered at the last sample, but the medium had not yet taken";
protected
  constant Real smooth_share = 0.02 "Below this share of the rated flow, dp is a cubic";
  constant Real least_share = 0.7 "Down to this share of the sampled flow, all heat is passed on";
  constant Real dT_pending(unit="K") = 1 "Pending heat changes the outlet by about this at most";
  parameter Real m_flow_small(unit="kg/s") = 1e-4*m_flow_rated "A smaller flow counts as none";
  discrete Real Q_flow_held(unit="W", start=0, fixed=true);
  Real share "Flow from a to b, as a share of the rated flow";
  Real dh(unit="J/kg") "Rise of the medium's enthalpy";
initial equation
  pre(samples) = 0;
equation
  // The cubic joins the power law with the same value and slope. Its slope at no flow is finite.
  share = m_flow_a/m_flow_rated;
  dp = pressure_drop*smooth(1, noEvent(
    if abs(share) > smooth_share then
      share*max(abs(share), smooth_share)^(pressure_drop_exponent - 1)
    else
      share*smooth_share^(pressure_drop_exponent - 1)
      *(1 + (pressure_drop_exponent - 1)/2*((share/smooth_share)^2 - 1))));

  m_flow = noEvent(if abs(m_flow_a) > m_flow_small then abs(m_flow_a) else 0);
  T_in = Medium.temperature(Medium.setState_phX(p_a,
    noEvent(if m_flow_a < -m_flow_small then h_b else h_a),
    noEvent(if m_flow_a < -m_flow_small then Xi_b else Xi_a)));

  when change(samples) then
    Q_pending = Q_metered - Q;
    Q_flow_held = Q_flow_mean + max(-m_flow_sampled*cp*dT_pending,
      min(m_flow_sampled*cp*dT_pending, Q_pending/period));
  end when;

  // A flow that collapses between two samples cannot carry the held heat, which stays pending.
  dh = Q_flow_held/max(abs(m_flow_a), max(least_share*m_flow_sampled, m_flow_small));
  dh_forward = dh*max(0, min(1, m_flow_a/m_flow_small));
  dh_backward = dh*max(0, min(1, -m_flow_a/m_flow_small));
  Q_flow = m_flow_a*(dh_forward - dh_backward);
  der(Q) = Q_flow;
  annotation (
    Documentation(info="<html>
<p>The passage has no volume, because the machine already holds the exchanger's thermal mass. It
adds the machine's heat flow to the enthalpy of the medium, in whichever direction that flows.</p>
<p>The heat flow is held between samples. If the flow collapses in between, the outlet would
overheat, so the medium gets less. The rest shows in <code>Q_pending</code>, and is passed on over
the next periods with flow. So <code>Q + Q_pending</code> equals the machine's meter at every
sample.</p>
</html>"));
end Passage;
