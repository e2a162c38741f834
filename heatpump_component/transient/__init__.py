"""What happens in time around the steady cycle: sequencing, protection and thermal mass."""
