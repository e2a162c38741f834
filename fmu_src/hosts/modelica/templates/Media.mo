within << package >>;
package Media "The fluids for which the machine was exported, with constant properties"
  extends Modelica.Icons.Package;
{% for port, liquid in interface.liquids.items() %}

{% if liquid.is_water %}
  package << port | heading >>Fluid = Modelica.Media.Water.ConstantPropertyLiquidWater
    "Water in the << port >>";
{% else %}
  package << port | heading >>Fluid << (liquid.fluid.name ~ " in the " ~ port) | string >>
    extends Modelica.Media.Interfaces.PartialSimpleMedium(
      mediumName=<< liquid.fluid.name | string >>,
      cp_const=<< liquid.cp | number >>,
      cv_const=<< liquid.cp | number >>,
      d_const=<< "%.5g" | format(liquid.fluid.density) >>,
      eta_const=<< "%.4g" | format(liquid.fluid.viscosity) >>,
      lambda_const=<< "%.4g" | format(liquid.fluid.conductivity) >>,
      a_const=1500,
      T_min=<< "%.2f" | format(liquid.fluid.T_freezing) >>,
      T_max=<< "%.2f" | format(liquid.fluid.T_max) >>,
      T0=273.15,
      MM_const=0.018015268);
    annotation (Documentation(info="<html>
<p>The specific heat capacity is that at << "%.0f" | format(liquid.T_start - 273.15) >> &deg;C. Density, viscosity and conductivity
are those at 0 &deg;C. The speed of sound and the molar mass are those of water.</p>
</html>"));
  end << port | heading >>Fluid;
{% endif %}
{% endfor %}
end Media;
