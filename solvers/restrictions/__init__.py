"""What a problem may forbid the adversary, one file each. `Problem` lists them."""
