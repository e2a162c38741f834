within;
package << package >> << ("The heat pump " ~ machine.name ~ ", with fluid ports") | string >>
  extends Modelica.Icons.Package;
  annotation (
    uses(Modelica(version="4.0.0")),
    preferredView="info",
    Documentation(info="<html>
<p>This library holds one machine, <strong><< machine.name | html >></strong>. It was written by
heatpump-fmu << release | html >>, and needs only the Modelica Standard Library and the C compiler
of your Modelica tool.</p>
<ol>
<li>Simulate <a href=\"modelica://<< package >>.Examples.Heating\">Examples.Heating</a>.</li>
<li>Drag <a href=\"modelica://<< package >>.HeatPump\">HeatPump</a> into a model of your own. Its
help page tells what to connect.</li>
</ol>
<p>The licence is in <code>Resources/Licenses</code>.</p>
</html>"));
end << package >>;
