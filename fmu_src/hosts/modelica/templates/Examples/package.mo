within << package >>;
package Examples "A model to simulate, and to start your own from"
  extends Modelica.Icons.ExamplesPackage;
end Examples;
