within << package >>.Components;
function unitless "Pass a number into or out of an array whose items have different units"
  input Real x;
  output Real y;
algorithm
  y := x;
  // Tools that check units expect one unit for a whole array, but do not look into functions.
  annotation (Inline=true);
end unitless;
