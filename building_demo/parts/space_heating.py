"""The heating side: the house with its emitter, and an optional buffer before the emitter.

Without a buffer, all the heat that the plant sends this way enters the emitter. With one, the
condenser's loop charges the buffer over its whole height. A mixing valve then draws from the top
of the buffer, and asks for

    Q_flow_wanted = C * max(T_supply_set - T_return, 0)

    C             flow times heat capacity of the emitter's circuit, at its design spread [W/K]
    T_supply_set  supply temperature that the controller asks for [K]
    T_return      temperature of the emitter, which is that of its return water [K]

`house.py` holds the equations of the house, and `delivery.py` says how much of the emitter's heat
counts as the plant's.

Source: plain energy balances.
Range: steps up to `Plant.longest_step`.
"""

from dataclasses import dataclass

from building_demo.inputs.surroundings import Surroundings
from building_demo.inputs.water import WATER_CP
from building_demo.parts.connections import LoopFlow
from building_demo.parts.delivery import Undelivered, deliver
from building_demo.parts.house import Emitter, House, HouseState, step_given_load, step_house
from building_demo.parts.layers import Layers, Span, T_leaving
from building_demo.parts.vessel import SteppedVessel
from heatpump_component.core.schema.declarations import choice
from heatpump_component.core.tracing import Condition, Real, maximum


@dataclass(frozen=True, kw_only=True)
class HeatingState:
    """The temperatures of house and buffer, and the heat that is on its way to the rooms."""

    house: HouseState
    buffer: Layers | None
    undelivered: Undelivered = Undelivered()


@dataclass(frozen=True, kw_only=True)
class HeatingFlows:
    """The heat flows of the heating side, as means over one step in watts."""

    heating: Real
    """The plant's heat that reached the rooms."""
    cooling: Real
    """The heat that the plant took from the rooms."""
    unmet_heating: Real
    unmet_cooling: Real
    gains: Real
    """From sunshine, people and appliances."""
    house_loss: Real
    buffer_loss: Real
    to_emitter: Real


@dataclass(frozen=True, kw_only=True)
class SpaceHeating:
    """The numbers of the heating side for one length of step."""

    house: House
    emitter: Emitter
    buffer: SteppedVessel | None
    m_flow: Real
    """The flow of the condenser's loop while its pump runs."""
    T_cooling_set: Real | None
    """The room temperature against which cooling counts as unmet, if the plant cools."""
    losses_warm_house: bool = choice(about="Whether the house gains what vessels and pipes lose")
    dt: Real

    def energy(self, state: HeatingState) -> Real:
        """Return the heat in buffer, emitter and house."""
        return self._in_buffer(state) + state.house.energy(self.house, self.emitter)

    def heat_in_store(self, state: HeatingState) -> Real:
        """Return the heat that is made and not yet delivered, counted from an arbitrary zero."""
        return self._in_buffer(state) + state.undelivered.heat

    def T_return(self, state: HeatingState) -> Real:
        """Return the water that the condenser's loop takes from this side in the coming step."""
        if not (self.buffer and state.buffer):
            return state.house.T_emitter
        amount = self.buffer.amount(self.m_flow * self.dt)
        return T_leaving(state.buffer, Span(0, len(state.buffer)), amount)

    def T_supply(self, state: HeatingState, to_emitter: Real) -> Real:
        """Return the water that enters the emitter, after a step in which that got these watts."""
        rate = self.emitter.capacity_rate(self.house) if self.buffer else self.m_flow * WATER_CP
        return state.house.T_emitter + to_emitter / rate

    def T_at_sensor(self, state: HeatingState, T_supply: Real) -> Real:
        """Return what the controller's supply sensor reads, which a buffer has at its middle."""
        return state.buffer[len(state.buffer) // 2] if state.buffer else T_supply

    def discomfort(
        self, state: HeatingState, flows: HeatingFlows, outside: Surroundings
    ) -> tuple[Real, Real]:
        """Return the kelvin by which the rooms are below their comfort band, and above it.

        Without cooling, the band ends above the temperature at which people open the windows. A
        given load holds the rooms within the band, so its unmet part counts as the kelvin that it
        would have cost them in the long run.
        """
        house, T_air = self.house, state.house.T_air
        T_lowest = house.set_point - outside.setback - house.comfort_band
        T_warm = house.venting_temperature if self.T_cooling_set is None else self.T_cooling_set
        too_cold = maximum(T_lowest - T_air, 0)
        if house.has_given_load:
            too_cold = flows.unmet_heating / house.conductance
        return too_cold, maximum(T_air - T_warm - house.comfort_band, 0)

    def step(
        self,
        state: HeatingState,
        supply: LoopFlow,
        outside: Surroundings,
        *,
        T_supply_set: Real,
        T_room: Real,
        hot_water_losses: Real,
        is_cooling: Condition,
    ) -> tuple[HeatingState, HeatingFlows]:
        """Take one step. `hot_water_losses` is what tanks and circulation lose, in watts."""
        dt = self.dt
        buffer, to_emitter, buffer_loss = self._through_buffer(state, supply, T_supply_set, T_room)

        if self.house.has_given_load:
            gains = 0.0
            house, flows = step_given_load(
                self.house,
                self.emitter,
                state.house,
                heating=to_emitter,
                load=outside.heating_load,
                dt=dt,
            )
            Q_heating, Q_cooling = flows.emitted * dt, 0.0
            undelivered = Undelivered(heat=state.undelivered.heat + to_emitter * dt - Q_heating)
        else:
            gains = self.house.internal_gains + outside.solar_gain
            recovered = hot_water_losses + buffer_loss if self.losses_warm_house else 0.0
            house, flows = step_house(
                self.house,
                self.emitter,
                state.house,
                heating=to_emitter,
                gains=self.house.internal_gains + recovered,
                sunshine=outside.solar_gain,
                T_outdoor=outside.T_outdoor,
                dt=dt,
                setback=outside.setback,
            )
            undelivered, Q_heating, Q_cooling = deliver(
                state.undelivered,
                supplied=to_emitter * dt,
                emitted=flows.emitted * dt,
                is_cooling=is_cooling,
            )

        unmet_cooling = 0.0
        if self.T_cooling_set is not None:
            unmet_cooling = self.house.unmet_power(house.T_air - self.T_cooling_set)
        return HeatingState(house=house, buffer=buffer, undelivered=undelivered), HeatingFlows(
            heating=Q_heating / dt,
            cooling=Q_cooling / dt,
            unmet_heating=flows.unmet,
            unmet_cooling=unmet_cooling,
            gains=gains,
            house_loss=flows.lost,
            buffer_loss=buffer_loss,
            to_emitter=to_emitter,
        )

    def _through_buffer(
        self, state: HeatingState, supply: LoopFlow, T_supply_set: Real, T_room: Real
    ) -> tuple[Layers | None, Real, Real]:
        """Return the buffer after a step, and its heat flows to the emitter and to its room."""
        if not (self.buffer and state.buffer):
            return None, supply.Q_flow, 0.0
        dt, T_return = self.dt, state.house.T_emitter
        whole_height = Span(0, len(state.buffer))
        layers = self.buffer.charge(
            state.buffer, whole_height, supply.m_flow * dt, supply.Q_flow * dt
        )
        Q_flow_wanted = self.emitter.capacity_rate(self.house) * maximum(T_supply_set - T_return, 0)
        layers, Q_drawn = self.buffer.draw(layers, Q_flow_wanted * dt, T_supply_set, T_return)
        layers, Q_lost = self.buffer.stand(layers, T_room)
        return layers, Q_drawn / dt, Q_lost / dt

    def _in_buffer(self, state: HeatingState) -> Real:
        return self.buffer.energy(state.buffer) if self.buffer and state.buffer else 0.0
