// The few names of the Modelica Standard Library that an exported library uses, for computers that
// do not have it. The equations are our own, and as simple as the tests allow.
package Modelica
  package Icons
    partial package Package end Package;
    partial package ExamplesPackage end ExamplesPackage;
    partial model Example end Example;
  end Icons;

  package Media
    package Interfaces
      partial package PartialMedium
        constant Integer nXi = 0, nC = 0;
        constant Real p_default = 101325, X_default[1] = {1};
        constant Real cp_const, d_const, T0 = 273.15;
        constant Real h_default = cp_const*20;
        function setState_phX
          input Real p, h, X[:];
          output Real state = T0 + h/cp_const;
        algorithm
        end setState_phX;
        function temperature
          input Real state;
          output Real T = state;
        algorithm
        end temperature;
      end PartialMedium;
      partial package PartialSimpleMedium
        extends PartialMedium;
        constant String mediumName;
        constant Real cv_const, eta_const, lambda_const, a_const, T_min, T_max, MM_const;
      end PartialSimpleMedium;
    end Interfaces;
    package Water
      package ConstantPropertyLiquidWater
        extends Interfaces.PartialMedium(cp_const=4184, d_const=996);
      end ConstantPropertyLiquidWater;
    end Water;
  end Media;

  package Fluid
    model System end System;
    package Types
      type Dynamics = enumeration(DynamicFreeInitial, FixedInitial);
    end Types;
    package Interfaces
      connector FluidPort_a
        replaceable package Medium = Media.Interfaces.PartialMedium;
        Real p;
        flow Real m_flow;
        stream Real h_outflow, Xi_outflow[Medium.nXi], C_outflow[Medium.nC];
      end FluidPort_a;
      connector FluidPort_b
        extends FluidPort_a;
      end FluidPort_b;
      partial model WithPorts
        replaceable package Medium = Media.Interfaces.PartialMedium;
        parameter Integer nPorts;
        FluidPort_b ports[nPorts](redeclare each package Medium = Medium);
      end WithPorts;
    end Interfaces;
    package Sources
      model Boundary_pT
        extends Interfaces.WithPorts;
        parameter Real T;
      equation
        ports[1].p = Medium.p_default;
        ports[1].h_outflow = Medium.cp_const*(T - Medium.T0);
      end Boundary_pT;
      model MassFlowSource_T
        extends Interfaces.WithPorts;
        parameter Real m_flow, T;
      equation
        ports[1].m_flow = -m_flow;
        ports[1].h_outflow = Medium.cp_const*(T - Medium.T0);
      end MassFlowSource_T;
    end Sources;
    package Vessels
      model ClosedVolume
        extends Interfaces.WithPorts;
        parameter Real V, T_start;
        parameter Types.Dynamics energyDynamics, massDynamics;
        parameter Boolean use_HeatTransfer, use_portsData;
        Thermal.HeatTransfer.Port heatPort(T(start=T_start, fixed=true));
        Real p, H_flow[nPorts];
      equation
        for i in 1:nPorts loop
          ports[i].p = p;
          ports[i].h_outflow = Medium.cp_const*(heatPort.T - Medium.T0);
          H_flow[i] = ports[i].m_flow*actualStream(ports[i].h_outflow);
        end for;
        sum(ports.m_flow) = 0;
        V*Medium.d_const*Medium.cp_const*der(heatPort.T) = sum(H_flow) + heatPort.Q_flow;
      end ClosedVolume;
    end Vessels;
  end Fluid;

  package Thermal
    package HeatTransfer
      connector Port
        Real T;
        flow Real Q_flow;
      end Port;
      package Components
        model HeatCapacitor
          parameter Real C;
          Real T = port.T;
          Port port;
        equation
          C*der(T) = port.Q_flow;
        end HeatCapacitor;
        model ThermalConductor
          parameter Real G;
          Port port_a, port_b;
        equation
          port_a.Q_flow = G*(port_a.T - port_b.T);
          port_b.Q_flow = -port_a.Q_flow;
        end ThermalConductor;
      end Components;
      package Sources
        model FixedTemperature
          parameter Real T;
          Port port;
        equation
          port.T = T;
        end FixedTemperature;
        model PrescribedHeatFlow
          Blocks.Interfaces.RealInput Q_flow;
          Port port;
        equation
          port.Q_flow = -Q_flow;
        end PrescribedHeatFlow;
      end Sources;
      package Sensors
        model TemperatureSensor
          Blocks.Interfaces.RealOutput T = port.T;
          Port port;
        equation
          port.Q_flow = 0;
        end TemperatureSensor;
      end Sensors;
    end HeatTransfer;
  end Thermal;

  package Blocks
    package Interfaces
      connector RealInput = input Real;
      connector RealOutput = output Real;
      connector IntegerInput = input Integer;
      connector IntegerOutput = output Integer;
      connector BooleanInput = input Boolean;
      connector BooleanOutput = output Boolean;
    end Interfaces;
    package Sources
      block Constant
        parameter Real k;
        Interfaces.RealOutput y = k;
      end Constant;
    end Sources;
    package Logical
      block Hysteresis
        parameter Real uLow, uHigh;
        Interfaces.RealInput u;
        Interfaces.BooleanOutput y(start=false, fixed=true);
      equation
        y = if pre(y) then u >= uLow else u > uHigh;
      end Hysteresis;
    end Logical;
    package Math
      block BooleanToReal
        parameter Real realTrue, realFalse;
        Interfaces.BooleanInput u;
        Interfaces.RealOutput y = if u then realTrue else realFalse;
      end BooleanToReal;
    end Math;
  end Blocks;
  annotation (version="4.0.0");
end Modelica;
