"""Ordinary Python around the kernels: rating points, and why a machine stops at one."""
