"""The mathematics: exact numbers, instances, online algorithms, the offline optimum and bounds."""
