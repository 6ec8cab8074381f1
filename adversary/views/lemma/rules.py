"""The built-in algorithms' rules in full, where a summary is too short to check a proof by."""

_FIRST = "Let f be the earliest positive time at which any server could complete a request. "
_PHASES = f"{_FIRST}With α = 1 + √2, phases start at T = f, αf, α²f and so on; the server waits for each. "
_INTERVAL = (
    "Of the intervals around 0 that a route of length T from 0 covers, it takes the one with the greatest "
    "pending weight; in a tie the one with the shorter route, and then the one that reaches further on the "
    "server's side (the right one at 0). Its ends are x and y, with x the nearer to 0. "
)
_OPTIMUM = " OPT(t) is the offline optimum of all that is released by time t, served or not."
_WHEN_IDLE = (
    "When idle, it waits until time {}, and thinks again at each release meanwhile. Then it runs a shortest "
    "schedule for what is pending to its end, whatever is released."
)

RULES = {
    "reroute": f"{_PHASES}{_INTERVAL}Let p be the server's position, and c = βα² − 2α. If x lies across the "
    "origin and |p| + 3|x| ≥ (α − c)·T/α, it drives to y and then to x; otherwise to x and then to y.",
    "returnfirst": f"{_PHASES}{_INTERVAL}It drives to 0, then to x, and then to y.",
    "interval": f"{_PHASES}Of the routes of length at most (α − 1)·T that end within T of the origin, it "
    "takes the one that serves the greatest pending weight, and in a tie the shorter.",
    "zigzag": f"{_FIRST}The server waits until f, and then turns at f, −2f, 4f, −8f and so on.",
    "mimic": f"{_FIRST}At τ = f, 3f, 9f and so on it takes all that is released, and finds the cheapest "
    "schedule from time 0 to τ, where a request that is left out counts as completed at τ. It replays that "
    "schedule from τ on, and returns to 0.",
    "smartstart": _WHEN_IDLE.format("L/(θ − 1), where L is the length of a shortest schedule"),
    "smarterstart": _WHEN_IDLE.format("OPT(t)/(θ − 1)") + _OPTIMUM,
    "lazy": "When idle, it waits until time α·OPT(t), and runs a shortest schedule for what is pending. At "
    "each release, if it can deliver its load and be at 0 by α·OPT(t), it drops the schedule and does that; "
    f"otherwise it goes on.{_OPTIMUM}",
    "wait-smartly": "It drives right while a request is pending on its right. Else it stays until time "
    f"ρ·OPT(t) minus its position, and then heads for 0, thinking again at each release.{_OPTIMUM}",
    "farfirst": "The far side is that of the prediction farthest from 0, the right one in a tie. At each "
    "release, let p be the outermost prediction of a request to come on the far side, or else on the other, "
    "or else 0. It clears the side that it is on (at 0, the far one), then that of p, and waits at p.",
    "nearfirst": "The near side is the left one if the predictions reach less far there, and else the right "
    "one. While requests are to come, it goes to the outermost of their predictions and the pending requests "
    "on the near side, and waits at the outermost such prediction. Then it takes the nearer end first.",
    "abort-and-wait": "At each release it goes back to 0, stays there until time wait·OPT(t), and runs a "
    f"shortest schedule.{_OPTIMUM}",
}
