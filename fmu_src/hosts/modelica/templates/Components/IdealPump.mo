within << package >>.Components;
model IdealPump "Drives a constant flow against any pressure, and adds no heat"
  replaceable package Medium = Modelica.Media.Interfaces.PartialMedium "Medium of the stream"
    annotation (choicesAllMatching=true);
  Modelica.Fluid.Interfaces.FluidPort_a port_a(redeclare package Medium = Medium) "Usual inlet"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Modelica.Fluid.Interfaces.FluidPort_b port_b(redeclare package Medium = Medium) "Usual outlet"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  parameter Real m_flow(unit="kg/s") "Flow from port_a to port_b";
equation
  port_a.m_flow + port_b.m_flow = 0;
  port_a.Xi_outflow = inStream(port_b.Xi_outflow);
  port_b.Xi_outflow = inStream(port_a.Xi_outflow);
  port_a.C_outflow = inStream(port_b.C_outflow);
  port_b.C_outflow = inStream(port_a.C_outflow);
  port_a.m_flow = m_flow;
  port_b.h_outflow = inStream(port_a.h_outflow);
  port_a.h_outflow = inStream(port_b.h_outflow);
  annotation (Icon(graphics={
    Ellipse(extent={{-90,90},{90,-90}}, lineColor={0,127,255}, fillColor={255,255,255},
      fillPattern=FillPattern.Solid),
    Polygon(points={{-40,70},{84,0},{-40,-70},{-40,70}}, lineColor={0,127,255},
      fillColor={0,127,255}, fillPattern=FillPattern.Solid),
    Text(extent={{-150,140},{150,100}}, textString="%name", textColor={0,0,255})}));
end IdealPump;
