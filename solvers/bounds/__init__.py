"""Upper bounds on the competitive ratio: the paper's, and this project's refined one."""
