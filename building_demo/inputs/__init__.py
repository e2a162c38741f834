"""What drives a plant from outside: weather and hot-water draws."""
