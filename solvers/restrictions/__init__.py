"""What a problem may forbid the adversary, one file each. choices.py lists them."""
