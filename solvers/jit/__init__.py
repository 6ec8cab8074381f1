"""Turns code that is written for any number type into machine code on floats."""
