"""How far a search may stretch an instance."""

MAX_REQUESTS = 64
# Instances of at least this share of a limit on requests are near it.
NEAR_THE_LIMIT = 0.8
# A niche's lag is below this if all completions count. Under a makespan it is this plus a number of legs.
NO_LEGS = 64
MAX_LAG = NO_LEGS + 6
# Weights lie between this and 1, so that a float sum of them still tells which are in it.
LEAST_WEIGHT = 1e-12
# A user's restriction or cost may mind the size of weights, as in 1 ≤ weight ≤ 10. They then go up to this.
GREATEST_OWN_WEIGHT = 1e3
# Bounds each request's earliest completion, its inverse, and the quotient of any two.
MAX_SPAN = 1e10
# Calls to the server in one run. An algorithm that polls would make an exact run of more take seconds.
MAX_RUN_STEPS = 5_000
# Partial schedules in all plans of one run, which take exponential time where many requests are pending.
MAX_RUN_PLANNING = 3_000
# Stands for an infinite ratio in the annealer, whose gains are quotients of ratios.
ENDLESS_RATIO = 1e100
