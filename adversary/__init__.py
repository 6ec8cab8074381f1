"""Finds, certifies and explains the inputs on which an online algorithm does worst."""
