within << package >>;
package Components "The parts of which the heat pump and the example are made"
  extends Modelica.Icons.Package;
end Components;
